from zoneinfo import ZoneInfo

from django.utils import timezone

from accounts.models import Location
from invoicing.models import Invoice


def mark_overdue(*, force: bool = False) -> None:
    for zone in Location.objects.values_list("time_zone", flat=True).distinct():
        late = Invoice.objects.filter(
            balance_due__gt=0,
            due_date__lt=timezone.localdate(timezone=ZoneInfo(zone)),
            location__time_zone=zone,
        )
        overdue = Invoice.PaymentStatus.OVERDUE
        late.exclude(payment_status=overdue).update(payment_status=overdue)
