#pragma once

#include <cstddef>
#include <filesystem>
#include <span>

/// Controls how much memory the process holds, and which of it stays in RAM.
namespace dotlight {

inline constexpr std::size_t kMebibyte = std::size_t{1024} * 1024;

/// Makes threads and the heap take little memory, and makes large blocks return to the kernel when
/// they are freed. Call this before any thread is started.
void ConfigureMemoryUse();

/// Returns the heap's unused pages to the kernel.
void ReleaseFreeMemory();

/// Keeps in RAM what the frame path uses: the program, the C and C++ libraries, libgpiod, and the
/// heap and stacks as large as they are now. The frame path does not allocate, so memory that is
/// added later is not locked. Only pages that are touched count. Returns false if the process may
/// not lock that much.
bool LockFrameMemory();

/// Returns the size of the host's RAM.
std::size_t PhysicalMemory();

/// Returns the lowest limit that the process's control groups and resource limits put on its
/// memory, or `SIZE_MAX` if there is none. `root` is the folder that holds `proc` and `sys`.
std::size_t MemoryCap(const std::filesystem::path& root = "/");

/// Zeroed memory that the frame path may read. It is kept in RAM if that is allowed, and it returns
/// to the kernel on destruction.
class LockedBuffer {
 public:
  /// Throws `std::bad_alloc`.
  explicit LockedBuffer(std::size_t bytes);
  ~LockedBuffer();
  LockedBuffer(const LockedBuffer&) = delete;
  LockedBuffer& operator=(const LockedBuffer&) = delete;

  template <typename T>
  [[nodiscard]] std::span<T> As() const {
    return {static_cast<T*>(data_), bytes_ / sizeof(T)};
  }

 private:
  std::size_t bytes_;
  void* data_;
};

}  // namespace dotlight
