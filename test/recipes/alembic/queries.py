"""Prints a line for each query."""

from datetime import date, datetime, timedelta, timezone

import sqlalchemy as sa
from models import Flight
from sqlalchemy.orm import Session

flights = Session(sa.create_engine("postgresql://")).query(Flight)
noon = datetime(2020, 3, 8, 12, tzinfo=timezone.utc)
late = flights.filter(Flight.delay > 900).filter_by(origin="A42")

for found in [
    flights.filter(sa.cast(Flight.departed, sa.Date) == date(2020, 3, 8)),
    flights.filter(sa.func.date(Flight.departed) == date(2020, 3, 8), Flight.delay.not_in([1, 2])),
    flights.filter(sa.extract("year", Flight.departed) == 2021, Flight.origin.in_(["A42", "A43"])),
    flights.filter(Flight.departed.between(noon, noon + timedelta(days=1))),
    flights.filter(Flight.delay.is_not_distinct_from(7)),
    flights.filter(Flight.delay > 998.5),
    flights.filter(sa.tuple_(Flight.delay, Flight.origin).in_([(7, "A42"), (None, "A43")])),
    flights.filter_by(origin="A42").order_by(Flight.departed.desc()).limit(10).offset(20),
    flights.filter(sa.tuple_(Flight.departed, Flight.id) > (noon, 5))
    .order_by(Flight.departed, Flight.id).limit(10),
]:
    print(sorted(flight.id for flight in found))

print(late.order_by(Flight.id).first().id)
print(late.count())
print(flights.session.query(late.exists()).scalar())
