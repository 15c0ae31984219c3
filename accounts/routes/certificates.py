from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters, IdField, StrictSerializer, TextField
from accounts.api.views import ApiView
from accounts.models import Certificate, Location
from accounts.routes.shapes import CertificateSerializer, show, showing
from accounts.setup.certificates import remove_certificate, upload_certificate


class NewCertificateSerializer(StrictSerializer):
    location_id = IdField()
    type = TextField(40, default="", help_text="By default, the regime's main type.")
    certificate = serializers.FileField(
        help_text="PKCS#12, PEM with its key, or the authority's own file. Up to 100 KB."
    )
    passphrase = TextField(500, default="", trim_whitespace=False)


class CertificateFilters(CreatedFilters):
    company_id = IdField(required=False)
    location_id = IdField(required=False, source="company__locations")
    type = TextField(40, required=False)
    in_use = serializers.BooleanField(required=False, source="replaced_at__isnull")


class Certificates(ApiView):
    parser_classes = [MultiPartParser]

    @extend_schema(parameters=[CertificateFilters], responses=list_of(CertificateSerializer))
    def get(self, request: Request) -> Response:
        """List certificates. Private keys are never shown."""
        rows = Certificate.objects.defer("private_pem")
        return self.list_response(rows, showing(CertificateSerializer), filters=CertificateFilters)

    @extend_schema(request=NewCertificateSerializer, responses={201: CertificateSerializer})
    @idempotent(secret=True)
    def post(self, request: Request) -> Response:
        """Replace the company's certificate of this type. Documents that waited for it go out."""
        values = self.parse(NewCertificateSerializer)
        location = self.find(Location.objects.all(), values.pop("location_id"), field="location_id")
        data = values.pop("certificate").read()
        certificate = upload_certificate(self.actor, location, data=data, **values)
        return Response(show(CertificateSerializer, certificate), 201)


class OneCertificate(ApiView):
    @extend_schema(responses=CertificateSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a certificate's details, such as when it expires."""
        return Response(show(CertificateSerializer, self.find(Certificate.objects.all(), id)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        """Erase the private key. The public part stays, to verify what it signed."""
        remove_certificate(self.actor, self.find(Certificate.objects.all(), id))
        return Response(status=204)
