"""What `derive` prints for scans: a short recurrence for a script, and a paper's equations for an SDE."""

from pathlib import Path

import malliavin as mv

EXAMPLES = Path(__file__).parents[2] / "examples"


def page(example, changes=None, **options):
    return mv.load(EXAMPLES / f"{example}.toml", changes or {}).derive("delta", **options).text()


def step_of(text):
    return [line.strip() for line in text.partition("in turn:\n")[2].partition("\n\n")[0].splitlines()]


def test_a_script_is_a_short_recurrence_whatever_its_dates():
    step = step_of(text := page("phoenix"))
    assert len(step) == 5 and "missed ← (1 - holds2)·(missed + 1)" in step and "due" not in text
    assert page("phoenix", {"contract.events[0].dates": 4000}) == text


def test_an_event_that_skips_some_times_keeps_its_flag():
    text = page("step_down")
    assert "due_1" in text and "due_0" not in text and "due is 1 on an event's dates" in text


def test_survival_shows_the_root_and_the_probability_that_is_carried():
    step = step_of(page("accumulator", method="conditional"))
    assert {line.split()[0] for line in step} >= {"root", "weight", "∂paid", "S"}
    assert not any("e-" in line for line in step)


def test_an_sde_has_its_equations_and_its_first_variation():
    text = page("heston")
    assert all(words in text for words in ("dS = ", "d∂S = ", "dY = variance_t·(1 - correlation²) dt", "Y(0) = 0"))


def test_a_module_states_its_model_as_the_page_does():
    for example in ("cev", "local_volatility"):
        equation = next(line for line in page(example).splitlines() if "dS = " in line).strip()
        assert equation in mv.load(EXAMPLES / f"{example}.toml").generate(None, "delta", method="weight")
