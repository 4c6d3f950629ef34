"""A refusal names the field, the value and what is allowed."""

import inspect
import math

import numpy as np
import pytest

from twlib import errors, lrfd, reliability
from twlib.errors import InputError, KeywordError


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0, "0"),
        (1.0000001, "1.0000001"),
        ([0.5, -2], "-2"),
        (math.nan, "nan"),
        ("wide", "'wide'"),
        (True, "True"),
    ],
)
def test_range(value, shown):
    with pytest.raises(InputError) as raised:
        errors.check_range("width", value, above=0, at_most=1, unit="m")
    assert str(raised.value) == f"width must be a number above 0 and at most 1 m, got {shown}."


def test_number_and_count():
    assert errors.check_number("x", np.float32(1), at_least=1) == 1
    assert repr(errors.check_count("n", 1e6)) == "1000000"
    with pytest.raises(InputError, match="x must be one number"):
        errors.check_number("x", [1, 2])
    for value in (2.5, 0, True, math.inf, math.nan, "3"):
        with pytest.raises(InputError, match="n must be a whole number of at least 1"):
            errors.check_count("n", value)


def test_choice_suggests_only_a_near_name():
    with pytest.raises(InputError, match=r"Unknown case 'Flod'\. Did you mean 'flood'\? Allowed: flood, dry"):
        errors.check_choice("case", "Flod", ["flood", "dry"])
    with pytest.raises(InputError, match=r"Unknown case 7\. Allowed: flood, dry"):
        errors.check_choice("case", 7, ["flood", "dry"])


def test_keyword_hints():
    @errors.keyword_hints
    def area(width, *, height=2):
        return width * height

    assert area(3, height=4) == 12
    with pytest.raises(KeywordError, match=r"area\(\) has no keyword 'hieght'. Did you mean 'height'"):
        area(3, hieght=4)
    with pytest.raises(KeywordError, match="needs a name for the value 4"):
        area(3, 4)


@pytest.mark.parametrize("package", [reliability, lrfd])
def test_every_function_with_an_option_corrects_its_spelling(package):
    for function in filter(inspect.isfunction, map(vars(package).get, package.__all__)):
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.default is not parameter.empty:
                with pytest.raises(KeywordError, match="Did you mean"):
                    function(**{name + "x": 1})


@pytest.mark.parametrize("digits", [400, 5000])
def test_a_huge_integer_is_refused_in_few_words(digits):
    for check in (errors.check_range, errors.check_number, errors.check_count):
        with pytest.raises(InputError, match=r"^x must be .{0,130}$"):
            check("x", 10**digits)
