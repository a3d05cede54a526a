"""What a reader may need to be told beside the file itself."""

from attrs import frozen

from slotproof.files import PathLike


@frozen(kw_only=True)
class ReadOptions:
    """`network` is the file with the topology, for formats that keep it apart from the demands."""

    network: PathLike | None = None
