"""The tariffs that come with the program."""

from functools import cache

from pvu_desk.resources import RESOURCES
from pvu_desk.tariffs.loader import load_tariff
from pvu_desk.tariffs.tariff import Tariff


@cache
def shipped_tariffs() -> dict[str, Tariff]:
    tariffs = (load_tariff(path.read_text("utf-8")) for path in sorted((RESOURCES / "tariffs").glob("*.toml")))
    return {tariff.id: tariff for tariff in tariffs}
