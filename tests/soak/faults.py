"""The faults that the soak test injects, and the check that the daemon reports no others.

Each activity is a generator that yields how many seconds to pause before its next step.
"""

import itertools

from support.harness import call, eventually

# The chips that each lasting fault may hit. Chip a gets none, because it is the reference for the
# check of torn frames. Chip c shares its bus, so that bus never hangs.
LASTING = [
    ("UNPLUG", "PLUG_IN", "cde"),
    ("BROWN_OUT", "PLUG_IN", "cde"),
    ("OPEN_LED", "MEND_LED", "bcde"),
    ("HANG_BUS", "FREE_BUS", "bde"),
]
BUS_OF_CHIP = {"b": "spi1", "d": "i2c-0", "e": "i2c-1"}
SLOW_BUS = "i2c-0"


def passing_faults(pi, rng):
    """Injects faults that must cause no alarm. The chips take turns, so no two faults add up."""
    for chip in itertools.cycle("abcde"):
        choices = [
            ("REFUSE_TRANSFER", {"address": rng.choice([0, 0x300]), "value": rng.choice([1, 2])}),
            ("DELAY_TRANSFER", {"delay_ms": rng.randrange(150)}),
            ("MISREAD", {"address": rng.randrange(12), "value": 1 << rng.randrange(8)}),
        ]
        if BUS_OF_CHIP.get(chip) == SLOW_BUS:
            choices.append(("SLOW_BUS", {"value": 40}))
        fault, details = rng.choice(choices)
        pi.inject(chip, fault, **details)
        yield 0.5
        if fault == "SLOW_BUS":
            pi.inject(chip, fault)


def alarm_counts():
    """Returns how often each bus was declared failed, and how often each chip was set up again."""
    status = call("GetStatus")
    counts = {bus["name"]: int(bus["failures"]) for bus in status["buses"]}
    return counts | {chip["name"]: int(chip["recoveries"]) for chip in status["chips"]}


def await_healthy_chips():
    eventually(lambda: {chip["state"] for chip in call("GetStatus")["chips"]}, {"CHIP_STATE_OK"})


def lasting_faults(pi, rng, false_alarms):
    """Injects and repairs one fault at a time. Adds every alarm without a cause to the list."""
    counts = alarm_counts()

    def check(*excused):
        before = dict(counts)
        counts.update(alarm_counts())
        false_alarms.extend(
            name for name in counts if counts[name] > before[name] and name not in excused
        )

    while True:
        fault, repair, chips = rng.choice(LASTING)
        chip = rng.choice(chips)
        pi.inject(chip, fault)
        try:
            yield rng.uniform(0.4, 2)
        finally:
            pi.inject(chip, repair)
        yield 2
        await_healthy_chips()
        excused = {"OPEN_LED": [], "HANG_BUS": [chip, BUS_OF_CHIP.get(chip)]}
        check(*excused.get(fault, [chip]))
        yield rng.uniform(0, 2)
        check()
