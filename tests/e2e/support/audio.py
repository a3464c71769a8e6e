"""Makes test signals, and plays them to the daemon through ALSA's file plugin."""

import os
import subprocess

import numpy
from support.harness import BUILD

RATE = 48_000
BLOCK = RATE // 100

# Each pattern has a kick (k), a snare (s) or neither on each eighth note. All have a hi-hat.
PATTERNS = {"dance": "k.k.k.k.", "rock": "k.s.k.s.", "broken": "k.sk.ks."}


def times(seconds):
    return numpy.arange(round(seconds * RATE)) / RATE


def tone(hertz, seconds):
    return numpy.sin(2 * numpy.pi * hertz * times(seconds))


def sweep(first, last, seconds):
    hertz = first * (last / first) ** (times(seconds) / seconds)
    return numpy.sin(2 * numpy.pi * numpy.cumsum(hertz) / RATE)


def noise(seconds, seed=0):
    """Returns pink noise with an RMS level of 1."""
    spectrum = numpy.fft.rfft(numpy.random.default_rng(seed).normal(size=len(times(seconds))))
    hertz = numpy.arange(len(spectrum)) / seconds
    signal = numpy.fft.irfft(spectrum * (hertz > 20) / numpy.sqrt(hertz + 1))
    return signal / signal.std()


def drums(pattern, tempo, seconds, seed=0):
    """Returns drums over a bass line and a chord, and the times of the kicks and snares."""
    rng = numpy.random.default_rng(seed)
    t = times(0.4)
    hiss = rng.normal(size=len(t))
    kick = numpy.sin(2 * numpy.pi * (48 * t - 3 * numpy.exp(-t / 0.03) + 3)) * numpy.exp(-t / 0.09)
    snare = (0.6 * numpy.sin(2 * numpy.pi * 190 * t) + 0.25 * hiss) * numpy.exp(-t / 0.05)
    hat = 0.06 * numpy.diff(hiss, prepend=0) * numpy.exp(-t / 0.02)
    bars = (times(seconds + 1) * tempo / 240).astype(int)
    bass = numpy.cumsum(numpy.array([55, 73.4, 65.4, 82.4])[bars % 4]) / RATE
    signal = 0.15 * numpy.sin(2 * numpy.pi * bass)
    signal += 0.05 * sum(tone(hertz, seconds + 1) for hertz in (220, 277, 330))
    beats = []
    for step in range(int(seconds * tempo / 30)):
        start = max(step * 30 / tempo + rng.normal(0, 0.004), 0)
        drum = {"k": kick, "s": snare}.get(pattern[step % len(pattern)])
        if drum is not None:
            beats.append(start)
        hit = hat + (0 if drum is None else drum * rng.uniform(0.7, 1))
        signal[round(start * RATE) :][: len(t)] += hit
    return 0.6 * signal[: len(times(seconds))], beats


def samples(signal, level_db=0):
    return (numpy.clip(signal * 10 ** (level_db / 20), -1, 1) * 32767).astype("<i2").tobytes()


def score_beats(tempos, levels_db, seconds):
    """Returns the number of beats, of those found within 50 ms, and of false ones."""
    total = found = false = 0
    cases = [(each, tempo, level) for each in PATTERNS for tempo in tempos for level in levels_db]
    for seed, (pattern, tempo, level) in enumerate(cases):
        signal, beats = drums(PATTERNS[pattern], tempo, seconds, seed)
        # The noise is 15 dB below the music.
        signal += signal.std() * 10 ** (-15 / 20) * noise(seconds, seed)
        output = subprocess.check_output([BUILD / "bench_sound"], input=samples(signal, level))
        reports = [float(line) for line in output.split()]
        hits = sum(any(abs(report - beat) <= 0.05 for report in reports) for beat in beats)
        total, found, false = total + len(beats), found + hits, false + len(reports) - hits
    return total, found, false


class Microphone:
    """The ALSA device "fake", for a daemon that is started with `prefix`."""

    def __init__(self, folder):
        self.path = folder / "sound.raw"
        device = f'type file; slave.pcm null; file "/dev/null"; infile "{self.path}"; format raw'
        (folder / ".asoundrc").write_text(f"pcm.fake {{ {device} }}")
        self.prefix = ["env", f"HOME={folder}"]

    def open_pipe(self):
        """Makes the device a pipe, and returns its descriptor. Write whole blocks to it."""
        os.mkfifo(self.path)
        return os.open(self.path, os.O_RDWR | os.O_NONBLOCK)
