"""What the machine is, and how busy."""

import os
import platform
import re
import subprocess
from functools import cache
from pathlib import Path

COMPILER = os.environ.get("CXX", "c++")


@cache
def native_macros() -> str:
    """They tell the compiler's version and the processor's instructions."""
    return "".join(sorted(subprocess.check_output(
        [COMPILER, "-march=native", "-dM", "-E", "-x", "c++", os.devnull],
        text=True).splitlines(keepends=True)))


def simd_bits() -> int:
    """The widest registers that deal.II can use here; 0 for none."""
    widths = {"__AVX512F__": 512, "__AVX__": 256, "__SSE2__": 128, "__VSX__": 128}
    return next((bits for macro, bits in widths.items() if f" {macro} " in native_macros()), 0)


def description() -> str:
    fields = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)",
                             Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    processor = platform.machine() if len(fields) < 3 else (
        f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    compiler = subprocess.check_output([COMPILER, "--version"], text=True).splitlines()[0]
    return (f"{processor}, {os.cpu_count()} cores, SIMD of {simd_bits()} bits, {memory:.0f} GiB; "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}; {compiler}")


def busy_seconds() -> float:
    """Of all cores since the boot, with the time that a virtual machine's host took away."""
    user, nice, system, _, _, irq, soft_irq, stolen = map(
        int, Path("/proc/stat").read_text().split()[1:9])
    return (user + nice + system + irq + soft_irq + stolen) / os.sysconf("SC_CLK_TCK")
