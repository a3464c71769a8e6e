#include "base/memory.h"

#include <link.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <new>
#include <string>
#include <string_view>

namespace dotlight {
namespace {

/// A limit on a process's data counts the whole stack of every thread, which by default is 8 MiB.
constexpr std::size_t kStackBytes = kMebibyte / 2;
/// A block of this size gets pages of its own. Unless this is set, glibc raises it to 32 MiB as
/// large blocks are freed, and then keeps those.
constexpr int kOwnPagesBytes = 128 * 1024;

int UnlockUnlessOnFramePath(dl_phdr_info* library, std::size_t /*size*/, void* /*data*/) {
  constexpr auto kNeeded =
      std::to_array<std::string_view>({"/libc.so", "/libm.so", "/libstdc++.so", "/libgpiod.so"});
  const std::string_view path = library->dlpi_name;
  const auto matches = [&](std::string_view name) {
    return path.find(name) != std::string_view::npos;
  };
  // The program itself has no name.
  if (path.empty() || std::ranges::any_of(kNeeded, matches)) return 0;
  for (const auto& segment : std::span(library->dlpi_phdr, library->dlpi_phnum)) {
    if (segment.p_type != PT_LOAD) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    munlock(reinterpret_cast<void*>(library->dlpi_addr + segment.p_vaddr), segment.p_memsz);
  }
  return 0;
}

/// Returns the lowest number in the files called `file`, in the folder of `group` and above it.
std::size_t LowestGroupLimit(const std::filesystem::path& mount, std::filesystem::path group,
                             const char* file) {
  std::size_t lowest = SIZE_MAX;
  for (group = group.relative_path();; group = group.parent_path()) {
    // A group without a limit has the word "max" in its file.
    if (std::uint64_t limit = 0; std::ifstream(mount / group / file) >> limit)
      lowest = static_cast<std::size_t>(std::min<std::uint64_t>(lowest, limit));
    if (group.empty()) return lowest;
  }
}

}  // namespace

void ConfigureMemoryUse() {
  // One heap for all threads means that what one has freed, another can use.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, kOwnPagesBytes);
  // The sanitizers need much larger stacks.
  if (DOTLIGHT_SANITIZED) return;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

void ReleaseFreeMemory() { malloc_trim(0); }

bool LockFrameMemory() {
  // Locked pages cannot be released, so that is done while none is locked.
  munlockall();
  ReleaseFreeMemory();
  if (mlockall(MCL_CURRENT | MCL_ONFAULT) != 0) return false;
  dl_iterate_phdr(UnlockUnlessOnFramePath, nullptr);
  return true;
}

std::size_t PhysicalMemory() {
  const auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
                     static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  return static_cast<std::size_t>(std::min<std::uint64_t>(bytes, SIZE_MAX));
}

std::size_t MemoryCap(const std::filesystem::path& root) {
  std::size_t cap = SIZE_MAX;
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      cap = static_cast<std::size_t>(std::min<rlim_t>(cap, limit.rlim_cur));
  }
  // A line is "0::GROUP" for version 2 of control groups, and "N:memory:GROUP" for version 1.
  std::ifstream groups(root / "proc/self/cgroup");
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) cap = std::min(cap, LowestGroupLimit(mount, group, "memory.max"));
    if (line.find(":memory:") != std::string::npos)
      cap = std::min(cap, LowestGroupLimit(mount / "memory", group, "memory.limit_in_bytes"));
  }
  return cap;
}

LockedBuffer::LockedBuffer(std::size_t bytes)
    : bytes_(bytes),
      data_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
  if (data_ == MAP_FAILED) throw std::bad_alloc();
  mlock2(data_, bytes_, MLOCK_ONFAULT);
}

LockedBuffer::~LockedBuffer() { munmap(data_, bytes_); }

}  // namespace dotlight
