"""Everybody's ranking and vetoes, from ranked columns, a grid or long rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, groupby

from ...errors import InputError
from . import absurd, clues, files
from .cells import (
    DASHES,
    NOTHING,
    UNLISTED,
    Cell,
    Keywords,
    Pick,
    Question,
    key,
    number,
    spellings,
)
from .ids import check_ids
from .keywords import Told
from .layout import decide
from .names import Names, all_ranked, unpack
from .readings import Layout
from .scales import read_scale
from .sheets import Column, Sheet, mark


def read_choices(sheet: Sheet, told: Told, listed: Names) -> tuple:
    """The platforms, and by each id's key the ranking and the vetoes. `listed` may be empty."""
    vetoing = sheet.locate(told.vetoes or (), "vetoes")
    mark(vetoing, "vetoes")
    layout = decide(sheet, told, listed)
    check_ids(sheet, layout, told)
    filled = sum(column.answers.total() - column.answers["0"] for column in layout.answers)
    files.within(files.MOST_EDGES, filled, "choices", sheet)
    read = {"ranked": _ranked, "grid": _grid, "long": _long}[layout.kind]
    picks = list(_as_meant(read(sheet, layout, told, listed), layout, told))
    if not told.kind:
        if layout.kind == "ranked" and (more := sheet.unheaded()):
            message = f"{more[0].head} has no header. Does it hold further choices?"
            raise Question(message, {"ranked": sheet.spell(layout.columns + more)})
        sheet.check_headed()
    if not any(place for _, _, place in picks) and not sheet.problems.found:
        raise InputError(f"{sheet}: no choices were found under the header.")

    names = listed or Names(spellings(cell for _, cell, _ in picks).values())
    asked = sheet.problems.asked
    heads = [c.head for c in layout.columns if names.find(c.title) and number(c.title) is None]
    if heads and layout.kind != "grid" and (asked or "choices" not in told.header):
        answers = ({"header": {"choices": row}} for row in (False, heads[0].row))
        raise Question(f"{heads[0]}: this names a platform. Is the row a header?", *answers)
    absurd.check(picks, layout, listed, told)
    if asked:
        absurd.check_guess(sheet, layout, picks, told)
    for column in vetoing:
        vetoes = _as_meant(_vetoes(column, layout, told, names), layout, told)
        picks += [pick for pick in vetoes if listed or names.find(pick[1].text)]
    return names, *_gather(picks, names)


def _ranked(sheet: Sheet, layout: Layout, told: Told, listed: Names) -> Iterator[Pick]:
    tiers = [[column] for column in layout.columns]
    alone = len(tiers) == 1
    for tie in (sheet.locate(names, "ranked") for names in told.ties if names):
        tiers = [tie if tier == tie[:1] else tier for tier in tiers if tier[0] not in tie[1:]]
    empty = (NOTHING | {"none"}) - set(listed.known) if listed else DASHES
    empty = empty | {text for text, meant in told.meanings.items() if not meant}
    cells = {cell.text: cell for cell in chain(*layout.columns) if cell.key not in empty}
    lists = unpack(cells, alone, told.packed, listed)
    several = [cells[text] for text, parts in lists.items() if len(parts) > 1]
    unsaid = bool(several) and not told.packed and alone
    if unsaid and not all_ranked(cells, listed):
        raise _order_or_tie(f"{several[0]}: is {several[0].text[:60]!r}", [*lists.values()])
    if told.packed in ("order", "tie") and not several:
        (sheet.problems.warn if listed else sheet.problems.add)(
            sheet,
            "packed= changed nothing: no cell holds a list. Leave it out, or give platforms=.",
        )
    ordered = unsaid or told.packed == "order"
    how = [", tied within a cell", ", in the cell's order"][ordered] * bool(several)
    for place, tier in enumerate(tiers):
        for column in tier:
            column.use = (f"choice {place + 1}" if len(tiers) > 1 else "choices") + how
            for who, cell in column.by_person():
                for n, part in enumerate(lists.get(cell.text, ())):
                    if key(part) not in empty:
                        yield who, cell.saying(part), (place, n * ordered)


def _order_or_tie(about: str, lists: list[list[str]]) -> Question:
    """Ticked boxes come in the form's order, so no two people have them the other way round."""
    pairs = {pair for names in lists[:200] for pair in combinations(names[:20], 2)}
    ticks = len({*map(tuple, lists)}) > 2 and not any(pair[::-1] in pairs for pair in pairs)
    answers = [{"packed": "order"}, {"packed": "tie"}]
    message = f"{about} a ranking (order), or equally good (tie)?"
    return Question(message, *answers[:: -1 if ticks else 1])


def _grid(sheet: Sheet, layout: Layout, told: Told, listed: Names) -> Iterator[Pick]:
    entries, seen = [], dict[str, Cell]()
    _, options = clues.headings(layout.columns, listed)
    for n, (column, option) in enumerate(options.items(), 1):
        head = column.head.saying(option if sheet.headed else str(n))
        if option and column.answers and (first := seen.setdefault(head.key, head)) != head:
            head = head.saying(f"{option} ({column.letter})")
            head.warn(f"this repeats column {first.column}, so it became {head.text!r}.")
        column.use = f"platform {head.text!r}"
        entries += [(who, head, cell) for who, cell in column.by_person() if cell.text]
    return _rated(entries, sheet, layout, told)


def _long(sheet: Sheet, layout: Layout, told: Told, listed: Names) -> Iterator[Pick]:
    names, answers = layout.columns[0], layout.columns[-1]
    answers.use, names.use = "answers", "platform"
    rows = zip(sheet.ids, names, answers, strict=True)
    entries = [(who, name, cell) for who, name, cell in rows if name.text or cell.text]
    if names is answers:
        if told.packed not in ("order", "tie"):
            lists = [
                [name.text for _, name, _ in own]
                for _, own in groupby(entries, lambda e: e[0].text)
            ]
            raise _order_or_tie(f"{sheet} gives no ranks. Are a person's rows", lists)
        ordered = told.packed == "order"
        return ((who, name, (n * ordered,)) for n, (who, name, _) in enumerate(entries))
    unexplained = NOTHING - told.meanings.keys()
    if missing := [cell for _, _, cell in entries if cell.key in unexplained]:
        raise Question(
            f"{missing[0]}: the rank or score is missing. Does that mean no seat?",
            {"read_as": dict.fromkeys(cell.text for cell in missing)},
        )
    return _rated(entries, sheet, layout, told)


def _rated(entries: list, sheet: Sheet, layout: Layout, told: Told) -> Iterator[Pick]:
    """The picks among (item, platform, answer), where an answer that earns no place is a veto."""
    empty = NOTHING - {text for text, meant in told.meanings.items() if text or meant}
    answers = {cell.key: cell for _, _, cell in reversed(entries) if cell.key not in empty}
    places, how = read_scale(sheet, layout, answers, told)
    for column in layout.answers:
        column.use += f": {how}"
    for who, platform, cell in entries:
        if cell.key in answers:
            yield who, platform, places.get(cell.key)


def _as_meant(picks: Iterable[Pick], layout: Layout, told: Told) -> Iterator[Pick]:
    """Applies `read_as` to the names of platforms."""
    # Where 2 is both a platform and a rank, it is about the rank.
    rated = layout.answers * (layout.kind != "ranked")
    renamed = told.meanings.keys() - {""} - clues.stock(rated)
    for who, cell, place in picks:
        if cell.key not in renamed:
            yield who, cell, place
        elif name := told.meanings[cell.key]:
            yield who, cell.saying(name), place


def _vetoes(column: Column, layout: Layout, told: Told, names: Names) -> Iterator[Pick]:
    """A cell names platforms. In long rows, it marks the row's own."""
    for (who, cell), own in zip(column.by_person(), layout.columns[0], strict=True):
        if cell.key in NOTHING | {"none", "no", "false"}:
            continue
        if layout.kind == "long":
            if cell.text != "0":
                yield who, own, None
        elif told.meaning(cell.text):
            yield from ((who, cell.saying(part), None) for part in names.split(cell.text))


def _gather(picks: list[Pick], names: Names) -> tuple[Keywords, Keywords]:
    best: Keywords = defaultdict(dict)
    vetoes, repeats = defaultdict(set), []
    for who, cell, place in picks:
        places, platform = best[who.key], names.find(cell.text)
        if not cell.name("platform") or not platform:
            cell.among(names.known, "platform", UNLISTED)
        elif place is None:
            vetoes[who.key].add(platform)
        else:
            repeats += [cell] * (platform in places)
            places[platform] = min(place, places.get(platform, place))
    if repeats:
        repeats[0].warn(
            f"a platform is chosen again ({len(repeats)} in all). The best rank counts."
        )
    ranked = {}
    for person, places in best.items():
        kept = sorted(places.keys() - vetoes[person], key=places.__getitem__)
        ranked[person] = [list(tier) for _, tier in groupby(kept, places.get)]
    return ranked, vetoes
