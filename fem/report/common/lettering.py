"""Names in any script on a figure: in a font that has their glyphs, or else as a Latin key that a caption explains."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import ascii_uppercase
from weakref import WeakKeyDictionary

from matplotlib import font_manager, ft2font
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

HOUSE_FONT = "DejaVu Sans"

# From 3.11 on, Matplotlib joins letters, reorders vowel signs and writes from right to left.
_CAN_SHAPE = hasattr(ft2font, "__libraqm_version__")
# The scripts that need that: Hebrew to Myanmar, Khmer and Mongolian, and the presentation forms of Hebrew and Arabic.
_SHAPED = re.compile("[\u0590-\u109f\u1780-\u18af\ufb1d-\ufdff\ufe70-\ufefc]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# Words that have no Latin letters, with the spaces between them.
_FOREIGN_WORDS = re.compile(r"[^\x00-\u024f]+(?: +[^\x00-\u024f]+)*")
_UNFIT_FONTS = ("lastresort", "emoji")  # placeholders, and colours that Matplotlib does not draw

_keys: WeakKeyDictionary[Figure, dict[str, str]] = WeakKeyDictionary()


def letter_figure(figure: Figure) -> None:
    """Make every text of a figure drawable."""
    for axes in figure.axes:
        _letter_ticks(figure, axes.xaxis)
        _letter_ticks(figure, axes.yaxis)
    for text in _texts(figure):
        letter(figure, text)


def _texts(artist: Artist) -> Iterator[Text]:
    """Every text but the labels of ticks: looking for those would make ticks that are never drawn."""
    if isinstance(artist, Text):
        yield artist
    for child in [artist.label] if isinstance(artist, Axis) else artist.get_children():
        yield from _texts(child)


def letter(figure: Figure, text: Text) -> None:
    """Give a text the fonts that it needs, and put a key in place of any words that no font can draw."""
    if text.get_text().isascii():
        return
    keys = _keys.setdefault(figure, {})
    families = [HOUSE_FONT]

    def drawable(match: re.Match[str]) -> str:
        words = match.group()
        family = _family_for(words)
        if family is None:
            return keys.setdefault(words, _key(len(keys)))
        if family not in families:
            families.append(family)
        # Without these marks, the numbers that follow would be carried into a name that runs from right to left.
        return f"\u200e{words}\u200e" if _RIGHT_TO_LEFT.search(words) and "\u200e" not in words else words

    text.set_text(_FOREIGN_WORDS.sub(drawable, text.get_text()))
    if len(families) > 1:
        text.set_fontfamily(families)


def explained_keys(figure: Figure) -> str:
    """A sentence to follow the figure's caption; empty if it has no keys."""
    # The isolates keep a name that runs from right to left from carrying its neighbours along.
    entries = [f"{key} is \u2068{words}\u2069" for words, key in _keys.get(figure, {}).items()]
    return f" In the figure, {'; '.join(entries)}." if entries else ""


def _key(index: int) -> str:
    """[A] to [Z], then [A1] and so on."""
    lap, position = divmod(index, len(ascii_uppercase))
    return f"[{ascii_uppercase[position]}{lap or ''}]"


def _letter_ticks(figure: Figure, axis: Axis) -> None:
    """Ticks are written afresh at each drawing, so names among them must be fixed in the axis itself."""
    if isinstance(axis.get_major_formatter(), ScalarFormatter):
        return
    texts = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    if "".join(texts).replace("−", "-").isascii():
        return
    labels = axis.get_majorticklabels()
    before = [label.get_text() for label in labels]
    for label in labels:
        letter(figure, label)
    after = [label.get_text() for label in labels]
    if after != before:
        axis.set_ticks(axis.get_majorticklocs(), after[: len(axis.get_majorticklocs())])


def _family_for(words: str) -> str | None:
    """The font family that draws these words properly, if there is one."""
    if _SHAPED.search(words) and not _CAN_SHAPE:
        return None
    house = _font_of(HOUSE_FONT)
    missing = {character for character in words if not house.get_char_index(ord(character))}
    if not missing:
        return HOUSE_FONT
    if any(unicodedata.category(character) in ("Co", "Cs", "Cn") for character in missing):
        return None  # no two fonts agree on what these look like
    return _installed_family("".join(sorted(missing)))


def _font_of(family: str) -> ft2font.FT2Font:
    properties = font_manager.FontProperties(family=[family], style="normal", weight="normal")
    return font_manager.get_font(font_manager.findfont(properties))


@cache
def _installed_family(characters: str) -> str | None:
    """The plainest installed family that has all these characters."""
    for path in _font_files():
        try:
            font = ft2font.FT2Font(path)
        except (OSError, RuntimeError):  # not a font that FreeType reads
            continue
        if font.scalable and all(font.get_char_index(ord(character)) for character in characters):
            if all(entry.fname != path for entry in font_manager.fontManager.ttflist):
                font_manager.fontManager.addfont(path)  # it was installed after Matplotlib made its list
            return font.family_name
    return None


@cache
def _font_files() -> list[str]:
    """The system's fonts, upright sans-serif ones of regular weight first."""

    def plainness(path: str) -> tuple[bool, bool, str]:
        name = Path(path).stem.lower()
        styled = re.search("bold|italic|oblique|light|thin|black|medium|condensed|mono", name)
        return styled is not None, "sans" not in name, name

    paths = font_manager.findSystemFonts()
    fit = [path for path in paths if not any(word in Path(path).stem.lower() for word in _UNFIT_FONTS)]
    return sorted(fit, key=plainness)
