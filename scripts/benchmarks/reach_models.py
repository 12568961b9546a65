"""SMV models of any size. `python3 reach_models.py hanoi 8` prints the sample of that name."""

import sys
import textwrap


def wrapped(text):
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def flip(bits):
    """All 2^bits states are reachable, the farthest after `bits` steps."""
    names = [f"x{i}" for i in range(bits)]
    return "\n".join([
        f"-- {bits} bits, of which exactly one flips in each step. All 2^{bits} states are reachable.",
        "MODULE main",
        "VAR",
        wrapped(" ".join(f"{x}:boolean;" for x in names)),
        "DEFINE",
        wrapped("zero := " + " & ".join(f"!{x}" for x in names) + ";"),
        "INIT zero",
        "TRANS",
        wrapped("count(" + ", ".join(f"next({x})!={x}" for x in names) + ") = 1"),
        "SPEC AG EF zero",
        "",
    ])


def hanoi(discs):
    """3^discs states are reachable, and the shortest plan has 2^discs - 1 moves."""
    each = range(1, discs + 1)
    return "\n".join([
        f"-- The Towers of Hanoi with {discs} discs, of which disc 1 is the smallest. Moving them all from",
        f"-- peg a to peg c takes 2^{discs} - 1 = {2**discs - 1} moves: longedge reach hanoi{discs}.smv --goal solved",
        "MODULE main",
        "VAR",
        "  -- Disc i is on peg b, on peg c, or else on peg a.",
        *(f"  b{i} : boolean;  c{i} : boolean;" for i in each),
        "INVAR",
        wrapped(" & ".join(f"!(b{i} & c{i})" for i in each)),
        "DEFINE",
        *(f"  a{i} := !b{i} & !c{i};  moves{i} := next(b{i}) != b{i} | next(c{i}) != c{i};" for i in each),
        "  -- A peg is clear for disc i if no smaller disc is on it.",
        "  clear_a1 := TRUE;  clear_b1 := TRUE;  clear_c1 := TRUE;",
        *("  " + "  ".join(f"clear_{p}{i} := clear_{p}{i - 1} & !{p}{i - 1};" for p in "abc") for i in each[1:]),
        *(f"  on_top{i} := " + " | ".join(f"{p}{i} & clear_{p}{i}" for p in "abc") + ";" for i in each),
        wrapped("solved := " + " & ".join(f"c{i}" for i in each) + ";"),
        "INIT",
        wrapped(" & ".join(f"a{i}" for i in each)),
        "-- One disc moves in each step, and it is on top both before and after.",
        "TRANS",
        wrapped("count(" + ", ".join(f"moves{i}" for i in each) + ") = 1"),
        *(f"TRANS moves{i} -> on_top{i} & next(on_top{i})" for i in each),
        "SPEC AG EF solved",
        "",
    ])


def philosophers(seats):
    """Dining philosophers, any number of whom may act in one step."""
    lines = ["MODULE main", "VAR"]
    lines += [f"  left{i} : boolean;  right{i} : boolean;" for i in range(seats)]
    for i in range(seats):
        before, after = (i - 1) % seats, (i + 1) % seats
        lines += [
            f"INIT !left{i} & !right{i}",
            f"TRANS next(left{i}) & !left{i} -> !right{before} & !next(right{before})",
            f"TRANS next(right{i}) & !right{i} -> left{i} & !left{after}",
            f"TRANS left{i} & !right{i} -> next(left{i})",
            f"TRANS right{i} -> next(left{i}) = next(right{i})",
        ]
    return "\n".join(lines) + "\n"


def life(side):
    """Conway's game of life on a square board, from every position with an empty top row."""
    cells = [(row, column) for row in range(side) for column in range(side)]
    lines = ["MODULE main", "VAR", *(f"  c{r}_{c} : boolean;" for r, c in cells)]
    lines.append("INIT " + " & ".join(f"!c0_{c}" for c in range(side)))
    for r, c in cells:
        near = ", ".join(f"c{i}_{j}" for i, j in cells if max(abs(i - r), abs(j - c)) == 1)
        lines.append(f"TRANS next(c{r}_{c}) = (count({near}) = 3 | c{r}_{c} & count({near}) = 2)")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    models = {model.__name__: model for model in (flip, hanoi, philosophers, life)}
    print(models[sys.argv[1]](int(sys.argv[2])), end="")
