"""Cantilever walls and floodwalls, after ERDC/ITL TR-21-1: the file, the hand calculation and the reliability.

One path leads through the package. `description` turns a wall file into inputs, `mechanics` turns those into
forces and limit states, and `questions` asks for factors of safety, probabilities and designs.
"""

from twlib.reliability.system import SystemResult
from twlib.twall import equilibrium as equilibrium, limit_states as limit_states, stem as stem
from twlib.twall.description.code import CODES, Code, load_code
from twlib.twall.description.file import EXAMPLES, dumps, example, load, loads, save, template
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.equilibrium import Equilibrium, State
from twlib.twall.mechanics.limit_states import OF_THE_REPORT as LIMIT_STATES
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section
from twlib.twall.questions.analysis import Analysis
from twlib.twall.questions.assessment import Assessment, CaseResult, assess
from twlib.twall.questions.code_check import CodeCheck, Verification, check, verify
from twlib.twall.questions.code_sizing import size
from twlib.twall.questions.costs import Prices, cost
from twlib.twall.questions.fragility import fragility
from twlib.twall.questions.optimisation import Optimum, optimise
from twlib.twall.questions.samples import Samples, SystemSamples
from twlib.twall.questions.sizing import Design, DesignError, design
from twlib.twall.questions.stability import Stability, stability
from twlib.twall.questions.steel import steel

__all__ = [
    "CODES",
    "EXAMPLES",
    "LIMIT_STATES",
    "Analysis",
    "Assessment",
    "CaseResult",
    "Code",
    "CodeCheck",
    "Design",
    "DesignError",
    "Equilibrium",
    "Optimum",
    "Prices",
    "Rules",
    "Samples",
    "Section",
    "Stability",
    "State",
    "SystemResult",
    "SystemSamples",
    "Verification",
    "Wall",
    "assess",
    "check",
    "cost",
    "design",
    "dumps",
    "example",
    "fragility",
    "load",
    "load_code",
    "loads",
    "optimise",
    "save",
    "size",
    "stability",
    "steel",
    "template",
    "verify",
]
