"""The file formats of accelerograms, told apart by their content."""

from fem.motion.formats import abaqus, agencies, columns
from fem.motion.formats.series import Channel

_READERS = {
    "PEER AT2": agencies.read_peer,
    "COSMOS": agencies.read_cosmos,
    "CSMIP V2": agencies.read_csmip,
    "USGS SMC": agencies.read_smc,
    "ESM": agencies.read_esm,
    "K-NET": agencies.read_knet,
    "Abaqus amplitude": abaqus.read_amplitudes,
}


def recognise(text: str, source: str, column: int | str | None) -> tuple[str, dict[int, Channel]]:
    """Return the name of a file's format, and its accelerations by column or channel number."""
    lines = text.split("\n")
    for name, reader in _READERS.items():
        if channels := reader(lines, source):
            return name, dict(enumerate(channels, 1))
    return "text", columns.read_columns(text, source, column)
