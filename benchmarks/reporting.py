"""The benchmarks' command line, and their output as Markdown."""

import argparse
import math


def run_parts(description, parts):
    """Calls `part(quick)` for each part that the command line names, or for all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--quick", action="store_true", help="small sizes: shows that it runs, and measures little")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in parts]:
        parser.error(f"there is no part {unknown[0]}. Choose from {', '.join(parts)}.")
    if arguments.quick:
        print("Quick sizes: the figures are rough, and the targets do not apply to them.\n")
    for name in arguments.parts or parts:
        parts[name](arguments.quick)


def figure(number, digits=3):
    if number == 0 or not math.isfinite(number):
        return f"{number:g}"
    mantissa, exponent = f"{number:.{digits - 1}e}".split("e")
    if not -4 <= int(exponent) < 6:
        return f"{mantissa}e{int(exponent)}"
    return f"{float(f'{mantissa}e{exponent}'):,.{max(0, digits - 1 - int(exponent))}f}"


def beside(ours, printed, digits=3):
    return f"{figure(ours, digits)} ({printed:,g})"


def at_least(measured, target):
    return [measured, f"≥ {_short(target)}", "met" if measured >= target else "**missed**"]


def at_most(measured, target):
    return [measured, f"≤ {_short(target)}", "met" if measured <= target else "**missed**"]


def _short(number):
    return f"{number:,.3g}".replace("e+0", "e").replace("e+", "e") if not 1e3 <= number < 1e6 else f"{number:,.0f}"


def table(title, header, rows):
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header)):
        _line(row)
    for row in rows:
        _line([*row, *[""] * (len(header) - len(row))])
    print(flush=True)


def targets(title, rows):
    """Each row is a label and then either a figure, or what `at_least` or `at_most` gives."""
    table(title, ["", "measured", "target", ""], rows)


def _line(cells):
    print("|", " | ".join(figure(cell) if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)
