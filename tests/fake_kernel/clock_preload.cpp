// Steps the system clock of an unmodified program, through LD_PRELOAD. FAKE_CLOCK names a file of
// eight bytes: the nanoseconds to add, which may be changed at any time.

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <ctime>

namespace {

const volatile std::int64_t* step = nullptr;

[[gnu::constructor]] void MapStep() {
  const char* path = std::getenv("FAKE_CLOCK");
  void* mapped = mmap(nullptr, sizeof *step, PROT_READ, MAP_SHARED,
                      open(path == nullptr ? "" : path, O_RDONLY), 0);
  if (mapped == MAP_FAILED) std::abort();
  step = static_cast<std::int64_t*>(mapped);
}

}  // namespace

// NOLINTNEXTLINE(readability-*): libc's names
extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  constexpr std::int64_t kBillion = 1'000'000'000;
  const auto result = static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  if (result != 0 || clock != CLOCK_REALTIME || step == nullptr) return result;
  const std::int64_t stepped = time->tv_sec * kBillion + time->tv_nsec + *step;
  *time = {stepped / kBillion, stepped % kBillion};
  return 0;
}
