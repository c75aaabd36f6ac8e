"""The checks by which the benchmarks refuse an unfair comparison."""

import contextlib
import io
import itertools
import unittest
from pathlib import Path
from unittest.mock import patch

import compare
import measuring
import peers

PACKAGED = ("Time: 10, dt:   0.0069, error rho:   7.23e-07, rho * u:  1.2e-06, energy:  3e-06\n"
            "Verification via L2 error:    3.37e-06\n")


class Peers(unittest.TestCase):
    def test_every_error_is_read(self) -> None:
        self.assertEqual(peers.errors_in(PACKAGED), [7.23e-07, 1.2e-06, 3e-06, 3.37e-06])

    def test_only_the_machines_width_passes(self) -> None:
        peers.check_vectorised("peer", "Lanes: 4\n" + PACKAGED, PACKAGED, 256)
        for lanes, bits in (("Lanes: 4\n", 512), ("Lanes: 1\n", 256), ("", 256), ("Lanes: 0\n", 0)):
            with self.assertRaisesRegex(RuntimeError, "not vectorised"):
                peers.check_vectorised("peer", lanes + PACKAGED, PACKAGED, bits)

    def test_other_errors_are_refused(self) -> None:
        for output, packaged in ((PACKAGED.replace("7.23e-07", "7.25e-07"), PACKAGED),
                                 (PACKAGED.replace("3.37e-06", "-nan"), PACKAGED),
                                 (PACKAGED.splitlines()[0], PACKAGED), ("", "")):
            with self.assertRaisesRegex(RuntimeError, "with SIMD, but"):
                peers.check_vectorised("peer", "Lanes: 4\n" + output, packaged, 256)


class Load(unittest.TestCase):
    def test_only_the_time_of_others_counts(self) -> None:
        self.assertFalse(measuring.is_disturbed(seconds=10, busy=20.3, own=20))
        self.assertTrue(measuring.is_disturbed(seconds=10, busy=12, own=10))
        self.assertFalse(measuring.is_disturbed(seconds=0.01, busy=0.03, own=0.01))

    def test_a_busy_machine_is_refused_or_flagged(self) -> None:
        def benchmark(_: Path) -> None:
            measuring.measure(["true"], Path("."))

        for options, message in (("", "is busy"), ("--busy", "measure again: probe")):
            with (patch("hardware.busy_seconds", side_effect=itertools.count(0, 1000)),
                  patch.dict(compare.BENCHMARKS, probe=benchmark),
                  patch("sys.argv", ["compare.py", "probe", *options.split()]),
                  contextlib.redirect_stdout(io.StringIO()) as output,
                  self.assertRaisesRegex(SystemExit, message)):
                compare.main()
            self.assertEqual("Not valid" in output.getvalue(), bool(options))


if __name__ == "__main__":
    unittest.main()
