"""Prints a line for each query."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

from django.core.paginator import Paginator
from django.db.models import Count, DateTimeField, ExpressionWrapper, F, Max, Q
from django.db.models.functions import Abs, Coalesce, TruncDate, TruncMonth
from flights.models import Flight

flights = Flight.objects
noon = datetime(2020, 3, 8, 12, tzinfo=timezone.utc)
due = ExpressionWrapper(F("departed") + timedelta(hours=1), DateTimeField())
late = flights.filter(delay__gt=900, origin="A42")

for found in [
    flights.filter(departed__date=date(2020, 3, 8)),
    flights.filter(departed__date__range=(date(2020, 3, 7), date(2020, 3, 8)), delay__lt=500),
    flights.filter(departed__year=2021, origin__in=["A42", "A43"]),
    flights.filter(departed__iso_year=2021, delay__isnull=True),
    flights.filter(departed__range=(noon, noon + timedelta(days=1))).exclude(delay__lt=100),
    flights.filter(Q(delay=7) | Q(origin="A42", delay__lte=Decimal("99.5"))),
    flights.annotate(day=TruncDate("departed")).filter(day=date(2020, 11, 1)),
    flights.annotate(month=TruncMonth("departed")).filter(month__gt=noon, delay=7),
    flights.annotate(due=due).filter(due__lt=noon, origin="A42"),
    flights.annotate(off=Abs(F("delay") - 500)).filter(off__lt=2),
    flights.annotate(known=Coalesce("delay", 0)).filter(known=0),
]:
    print(sorted(flight.id for flight in found))

print(late.first().id)
print(late.last().id)
print(late.latest("departed").id)
print(late.count())
print(late.exists())
print(late.aggregate(Max("departed")))
print(sorted(late.values_list("origin").annotate(Count("id"))))
print(sorted(flight.id for flight in late.iterator()))
pages = Paginator(flights.filter(origin="A42").order_by("-departed"), 10)
print(pages.count)
print([flight.id for flight in pages.page(3)])
print(late.update(delay=F("delay")))
