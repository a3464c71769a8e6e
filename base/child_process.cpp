#include "base/child_process.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace dotlight {

ChildProcess ChildProcess::Start(const Descriptor& program, std::string name) {
  std::array<int, 2> ends{-1, -1};
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  Descriptor ours(ends[0]);
  const Descriptor theirs(ends[1]);

  // The program is run through its descriptor, which the child therefore keeps.
  constexpr int kProgram = STDERR_FILENO + 1;
  const std::string path = fmt::format("/proc/self/fd/{}", kProgram);
  const char* library_path = std::getenv("LD_LIBRARY_PATH");
  std::string variable = fmt::format("LD_LIBRARY_PATH={}", library_path ? library_path : "");
  const std::array<char*, 2> arguments{name.data(), nullptr};
  const std::array<char*, 2> environment{library_path ? variable.data() : nullptr, nullptr};

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, theirs.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, program.get(), kProgram);
  posix_spawn_file_actions_addclosefrom_np(&actions, kProgram + 1);
  sigset_t blocked;
  sigemptyset(&blocked);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&blocked, signal);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  pid_t id = 0;
  const int error =
      posix_spawn(&id, path.c_str(), &actions, &attributes, arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category());
  return {std::move(ours), id};
}

int ChildProcess::End() {
  if (const pid_t id = std::exchange(id_, 0); id != 0) {
    kill(id, SIGKILL);
    int status = 0;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
    }
    signal_ = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  }
  return signal_;
}

}  // namespace dotlight
