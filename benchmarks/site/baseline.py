"""The yardstick: a bare DRF view that inserts one row."""

from typing import cast

from django.db import models
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


class Row(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "benchmarks"
        managed = False

    def __str__(self) -> str:
        return str(self.text)


class BaselineView(APIView):
    def post(self, request: Request) -> Response:
        fields = cast("dict[str, str]", request.data)
        return Response({"id": Row.objects.create(text=fields["text"]).pk}, 201)
