from tests.slotproof.formats.table.conftest import checked, demands_in

__all__ = ["checked", "demands_in"]
