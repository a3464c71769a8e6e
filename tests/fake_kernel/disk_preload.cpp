// Lets a test watch and fail the disk operations of an unmodified program, through LD_PRELOAD.
// FAKE_DISK names a socket. Before each write, sync, rename or removal of a file below the socket's
// folder, the program sends "OPERATION PATH" and waits for one byte: an errno to fail with, or 0.

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

std::string PathOf(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) < 0 ? "" : path.data();
}

/// Returns whether the operation may go on, and otherwise sets errno.
bool Ask(const char* operation, const std::string& path) {
  const char* variable = std::getenv("FAKE_DISK");
  const std::string_view place = variable == nullptr ? "none" : variable;
  if (!path.starts_with(place.substr(0, place.rfind('/')))) return true;
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  place.copy(address.sun_path, sizeof address.sun_path - 1);
  const int test = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  const std::string question = operation + (" " + path);
  unsigned char error = 0;
  if (connect(test, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
      send(test, question.data(), question.size(), MSG_NOSIGNAL) > 0)
    recv(test, &error, 1, 0);
  close(test);
  errno = error;
  return error == 0;
}

}  // namespace

// NOLINTBEGIN(readability-*): libc's names
extern "C" ssize_t write(int descriptor, const void* bytes, size_t size) {
  return descriptor <= STDERR_FILENO || Ask("write", PathOf(descriptor))
             ? syscall(SYS_write, descriptor, bytes, size)
             : -1;
}

extern "C" int fsync(int descriptor) {
  // The test keeps its own record of what is synced, so the real disk need not be waited for.
  return Ask("sync", PathOf(descriptor)) ? 0 : -1;
}

extern "C" int rename(const char* from, const char* to) noexcept {
  return Ask("rename", to)
             ? static_cast<int>(syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, 0))
             : -1;
}

extern "C" int remove(const char* path) noexcept { return Ask("remove", path) ? unlink(path) : -1; }
// NOLINTEND(readability-*)
