#pragma once

#include <sys/types.h>

#include <string>

#include "base/channel.h"
#include "base/descriptor.h"

namespace dotlight {

/// Another program, whose standard input is the other end of `channel`. It gets no other descriptor
/// except the standard outputs, and none of the environment except the library path. It blocks the
/// signals that a terminal or systemd may send to a whole group, so only its owner ends it.
class ChildProcess {
 public:
  /// Starts the open file `program`, under the given name. Throws `std::system_error`.
  static ChildProcess Start(const Descriptor& program, std::string name);

  /// Kills the process, and waits until it has ended.
  ~ChildProcess() { End(); }
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  Channel& channel() { return channel_; }

  /// Kills the process if it still runs. Returns the signal that has ended it, or 0 if it exited.
  int End();

 private:
  ChildProcess(Descriptor socket, pid_t id) : channel_(std::move(socket)), id_(id) {}

  Channel channel_;
  pid_t id_;  ///< This is 0 once the process has been waited for.
  int signal_ = 0;
};

}  // namespace dotlight
