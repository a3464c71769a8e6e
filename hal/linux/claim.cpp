#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <stdexcept>

#include "base/descriptor.h"
#include "hal/linux/linux_platform.h"

namespace dotlight::hal {

// The kernel lets any number of programs open spidev and i2c-dev. So a chip is claimed with a lock
// on one byte of its device node, at the offset that equals the chip's address. The kernel releases
// the lock when the process ends, even after a crash.
std::shared_ptr<void> LinuxPlatform::Claim(const std::string& path, std::uint8_t address) {
  auto file = std::make_shared<Descriptor>(open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY));
  struct stat node{};
  fstat(file->get(), &node);
  // Claims within this process share one lock, because a second lock would conflict with the first.
  const std::scoped_lock guard(claims_mutex_);
  std::weak_ptr<void>& existing = claims_[{node.st_dev, node.st_ino, address}];
  if (auto claim = existing.lock()) return claim;

  struct flock lock{};
  lock.l_type = F_WRLCK;
  lock.l_start = address;
  lock.l_len = 1;
  if (fcntl(file->get(), F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES)) {
    throw std::runtime_error(fmt::format(
        "cannot use the chip {}on {}: another dotlightd drives it. If that is the service, 'sudo "
        "systemctl stop dotlight' ends it.",
        address == 0 ? "" : fmt::format("at {:#x} ", address), path));
  }
  existing = file;
  return file;
}

}  // namespace dotlight::hal
