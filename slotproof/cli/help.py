"""For each command's help: which options go under which heading, and the examples at its end."""

from typing import NamedTuple


class Help(NamedTuple):
    """`sections` has the flags under each heading, and `examples` the arguments for each purpose."""

    sections: dict[str, str]
    examples: dict[str, str]


OTHER = "Other options"
GENERAL = {"General": "--json --help"}

READING = {
    "Input files": (
        "--network --modulations --transceivers --equipment --format --plan-format --sheet --encoding"
    ),
    "Spectrum and rules": (
        "--capacity --guard --padding --align --unusable --duplex --protect --cores --core-switching "
        "--regenerators --paths --slot-ghz --first-thz"
    ),
    "How names and numbers are read": (
        "--column --first-slot --end --unit --scale --decimal --node-names --opposite-links"
    ),
    "Simulators' logs": "--simulator --no-duplex --first-node --modulation-set",
    "Unknown fields and assumptions": "--strict --ignore",
}
ACCEPTING = {"What is accepted": "--certificate --allow-blocked --keep-routes"}
THRESHOLDS = {"Thresholds": "--minimise --max-span --max-gap --require-optimal --max-blocking"}
RUNNING = {"Running": "--output --timeout --workers --scheduler --retry"}

USERS = {
    "To gate or verify a plan": "check bound diff convert",
    "To plan a network": "solve failures",
    "To test a claim or an algorithm": "conjecture fuzz prove generate batch",
}
"""The program's commands, under those who use them."""

CHECK = {"Check a plan against its instance:": "check network.json plan.json"}
SOLVE = {"Find a plan, with a certified bound:": "solve network.json -o plan.json"}
RING = {"Make a ring of 8 nodes with free routes:": "generate ring --nodes 8 --routes free -o ring.json"}
TRAFFIC = {"Draw 200 demands on a topology:": "generate traffic topology.gml --demands 200 -o instance.json"}
PARTITION = {"Make the instance for five numbers:": "generate partition 3 1 1 2 1 -o hard.json"}
BATCH_CHECK = {"Check each X.plan.json against its X.json:": "batch check cases -o results.jsonl"}
BATCH_SOLVE = {"Solve each instance of a folder for 30 s:": "batch solve cases --time-limit 30"}

HELP = {
    "": Help({}, {**CHECK, **SOLVE, "See the options of a command:": "check --help"}),
    "check": Help(
        {
            **ACCEPTING,
            **THRESHOLDS,
            "Reports": (
                "--all --explain-blocking --time-limit --map --html --svg --bill --junit --annotations"
            ),
            "A second look": "--verified --signal-quality --save-case",
            **READING,
        },
        {
            **CHECK,
            "Check spreadsheets that count slots from 1:": (
                "check demands.csv plan.csv --network links.csv --first-slot 1"
            ),
            "Audit a simulator's log, and draw it:": (
                "check log.csv --network topology.json --allow-blocked --html log.html"
            ),
        },
    ),
    "solve": Help(
        {
            "What to solve": "--minimise --from --max-changes --max-outages --keep-routes --allow-blocked",
            "Signal quality": "--signal-quality --margin-db",
            "Search": "--time-limit --method --seed --moves --workers",
            "Output": "--output --to --save-bound --map --html --svg --bill --verified",
            **READING,
        },
        {
            **SOLVE,
            "Plan with real transceivers, at least cost:": (
                "solve demands.csv --network links.csv --transceivers modes.csv --regenerators any"
            ),
            "Improve a plan on its routes:": "solve network.json --from old.json --keep-routes -o new.json",
            "Add to a live network:": "solve network.json --from old.json --max-changes 5 -o new.json",
        },
    ),
    "bound": Help(
        {
            "Finding a certificate": "--minimise --output --time-limit",
            "Bounding only some plans": "--from --max-changes --keep-routes --allow-blocked",
            "Replaying a certificate": "--verify",
            **READING,
        },
        {
            "Certify a bound for someone's plan:": "bound network.json --from plan.json -o bound.json",
            "Replay it, with no solver:": "bound network.json --verify bound.json",
        },
    ),
    "failures": Help(
        {
            "What fails, and what may follow": "--by --restore --time-limit --max-lost --allow-blocked",
            "Reports": "--all --html --junit --annotations --save",
            **READING,
        },
        {
            "See what each cut link would lose:": "failures network.json plan.json",
            "Fail unless every node's failure can be restored:": (
                "failures network.json plan.json --by node --restore --max-lost 0"
            ),
        },
    ),
    "diff": Help(
        {
            "Steps and limits": "--steps --max-changes --max-outages --allow-blocked --time-limit",
            "Reports": "--all --html --junit --annotations",
            **READING,
        },
        {
            "See what a new plan changes, and in what order:": "diff network.json old.json new.json",
            "Fail if a service must be taken down:": "diff network.json old.json new.json --max-outages 0",
        },
    ),
    "convert": Help(
        {"Output": "--output --to --as", **READING},
        {
            "Join two tables into one instance:": "convert demands.csv network.json --network links.csv",
            "Write a plan as a workbook:": "convert network.json plan.json -o plan.xlsx",
            "Write a link-path model for a MILP solver:": "convert network.json model.lp --paths 3",
        },
    ),
    "prove": Help(
        {
            "Your own claim": "--gadget --reduction --order --ring --ratio",
            "Search": "--time-limit",
            "Output": "--save --smtlib",
        },
        {
            "Audit every claim:": "prove",
            "Audit your own reduction:": "prove --gadget gadget.json --save out",
            "Check a reduction written in Python:": "prove --reduction reduction.py --save out",
        },
    ),
    "fuzz": Help(
        {
            "The algorithm and its claim": "--command --ratio --against --timeout",
            "The instances": (
                "--ring --chain --mesh --routes --paths --max-demands --max-width --guard --duplex "
                "--one-per-pair"
            ),
            "Search": "--time-limit --examples --seed --replay",
            "Output": "--output",
        },
        {
            "Test a function's claim to a ratio:": "fuzz mine.py:assign --ring 5 --ratio 1.5",
            "Test a program:": "fuzz --command './solver {instance} {plan}'",
        },
    ),
    "conjecture": Help(
        {
            "The instances": (
                "--ring --chain --star --network --routes --paths --max-demands --max-width --guard --duplex "
                "--one-per-pair"
            ),
            "A claim about an algorithm": "--algorithm --command --timeout",
            "Search": "--time-limit --examples --seed --workers",
            "Output": "--output --smtlib",
        },
        {
            "Find the smallest counterexample:": 'conjecture "optimum <= load" --ring 5 --max-width 1',
            "Prove a claim for all widths:": 'conjecture "optimum <= load" --chain 4',
        },
    ),
    "generate": Help({}, {**RING, **TRAFFIC, **PARTITION}),
    "generate ring": Help(
        {
            "The ring and its traffic": "--nodes --traffic --routes --seed",
            "Spectrum": "--capacity --guard",
            "Output": "--output",
        },
        RING,
    ),
    "generate traffic": Help(
        {"The traffic": "--demands --traffic --rates --widths --seed", "Output": "--output", **READING},
        TRAFFIC,
    ),
    "generate partition": Help({"The reduction": "--gadget", "Output": "--output"}, PARTITION),
    "batch": Help({}, {**BATCH_CHECK, **BATCH_SOLVE}),
    "batch check": Help(
        {"The cases": "--plans --instance --match", **ACCEPTING, **THRESHOLDS, **RUNNING, **READING},
        {**BATCH_CHECK, "Check many plans for one instance:": "batch check plans --instance network.json"},
    ),
    "batch solve": Help(
        {
            "The cases": "--match --ring --traffic --routes --seeds",
            "Solving each case": "--method --minimise --time-limit --moves --seed --allow-blocked --plans",
            "Your own algorithms": "--algorithm --command --plot",
            **RUNNING,
            **READING,
        },
        {
            **BATCH_SOLVE,
            "Compare two methods on rings:": "batch solve --ring 4-8 --seeds 0-9 --method auto,first-fit",
            "Set your own function beside ours:": "batch solve cases --algorithm mine.py:assign --paths 3",
        },
    ),
}
