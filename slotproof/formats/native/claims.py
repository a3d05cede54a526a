"""A certificate's own file. It holds one lower bound, and under `prices` any on further objectives."""

from collections.abc import Sequence

from slotproof.formats.common import json_text
from slotproof.formats.common.records import Record, list_of
from slotproof.formats.common.source import Source
from slotproof.formats.native import certificates, reader, writer
from slotproof.formats.native.versions import CERTIFICATE, label_for
from slotproof_verify.certificates import Certificate, Prices

_further = Record(lambda prices=(): prices, {}, {"prices": list_of(certificates.prices)}, open_ended=True)


def read_claims(source: Source) -> list[Certificate | Prices]:
    """Every lower bound in a certificate's file or in a plan's. There is at least one."""
    if source.has_key("lightpaths"):
        claims = reader.plan_in(source).claims
        if not claims:
            raise source.error("this plan holds no certificate", "Make one with `slotproof bound`.")
        return list(claims)
    document = reader.document_of(source, CERTIFICATE)
    first = {key: value for key, value in document.items() if key != "prices"}
    read_first = certificates.prices if document.get("kind") == Prices.kind else certificates.certificate
    return [read_first(first), *_further(document)]


def claims_text(claims: Sequence[Certificate | Prices]) -> str:
    """The file for one or more lower bounds, of which only the first may be on the span."""
    first, *further = claims
    document = writer.certificate_json(first)
    if further:
        document["prices"] = list(map(writer.to_json, further))
        document["format"] = label_for(CERTIFICATE, document)
    return json_text.dump(document)
