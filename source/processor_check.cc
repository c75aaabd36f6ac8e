// Runs before the libraries start, since their first instruction may be one that the processor
// lacks.
#if defined(__x86_64__)
#include <unistd.h>

namespace
{
[[gnu::target("arch=x86-64")]] void check_processor()
{
  __builtin_cpu_init();
  int has_all = 1;
#if defined(__AVX2__)
  has_all = has_all && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
            __builtin_cpu_supports("bmi2");
#elif defined(__AVX__)
  has_all = has_all && __builtin_cpu_supports("avx");
#endif
#if defined(__AVX512F__)
  has_all = has_all && __builtin_cpu_supports("avx512f");
#define NEEDED "AVX-512"
#else
#define NEEDED "AVX2 and FMA (x86-64-v3)"
#endif
  static constexpr char message[] =
      "Error: this Residua was built for processors with " NEEDED
      ", and this one is older. Build it from source on this machine.\n";
  if (has_all == 0)
  {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    _exit(1);
  }
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_all)() = check_processor;
} // namespace
#endif
