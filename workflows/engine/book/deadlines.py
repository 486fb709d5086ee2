"""The timetable as it binds one party. The exchange's is written for a clearing house's own members."""

from dataclasses import replace
from datetime import datetime, timedelta

from delivery.calendar import NEW_YORK, Calendar, Timetable

_PASSED_ON = "tenders_due", "collection_opens", "collection_closes", "payments_due"


def of_upstream(exchange: Timetable, side: str) -> Timetable:
    """The desk is the seller or the buyer here: it delivers and pays first, and upstream follows."""
    if side == "seller":
        return replace(exchange, collection_closes=exchange.delivery_closes)
    return replace(
        exchange,
        delivery_opens=exchange.collection_opens,
        delivery_closes=exchange.collection_closes,
        payments_due=exchange.delivery_closes,
    )


def of_clients(exchange: Timetable, calendar: Calendar, lead_hours: int) -> Timetable:
    """What a member must pass on is due to it earlier, though never before positions are final."""
    earlier = {
        name: max(_before(getattr(exchange, name), lead_hours, calendar), exchange.positions_final)
        for name in _PASSED_ON
    }
    return replace(exchange, **earlier)


def _before(moment: datetime, hours: int, calendar: Calendar) -> datetime:
    """Only the hours of business days count."""
    local = moment.astimezone(NEW_YORK)
    wall = local - timedelta(hours=hours)
    return datetime.combine(calendar.shift(local.date(), (wall.date() - local.date()).days), wall.timetz())
