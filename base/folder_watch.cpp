#include "base/folder_watch.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

namespace dotlight {
namespace {

/// Single writes are left out. A file that is being copied matters only once it is closed.
constexpr std::uint32_t kWatchedEvents =
    IN_ATTRIB | IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_DELETE_SELF | IN_MOVE | IN_MOVE_SELF;

std::optional<Descriptor> IfOpened(int descriptor) {
  return descriptor < 0 ? std::nullopt : std::optional(Descriptor(descriptor));
}

}  // namespace

FolderWatch::FolderWatch()
    : inotify_(IfOpened(inotify_init1(IN_CLOEXEC | IN_NONBLOCK))),
      mounts_(IfOpened(open("/proc/self/mounts", O_RDONLY | O_CLOEXEC))),
      wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

// The kernel's watches stay, because most are wanted again at once. The events of the others are
// ignored.
void FolderWatch::Clear() {
  names_.clear();
  complete_ = true;
}

// The path is also watched as an entry of the nearest folder above it that exists. That shows when
// it is made, or replaced by another. The loop goes downwards, so that a folder that is made
// meanwhile is either found or reported.
void FolderWatch::Add(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::path folder;
  for (const std::filesystem::path& part : std::filesystem::absolute(path, error)) {
    if (part.empty()) continue;
    const bool next_exists = std::filesystem::exists(folder / part, error);
    if (!folder.empty() && (!next_exists || part == path.filename()) && !AddEntry(folder, part))
      return;
    folder /= part;
  }
  AddEntry(folder, "");
}

bool FolderWatch::AddEntry(const std::filesystem::path& folder, const std::string& name) {
  errno = 0;
  const int watch =
      inotify_ ? inotify_add_watch(inotify_->get(), folder.c_str(), kWatchedEvents | IN_ONLYDIR)
               : -1;
  if (watch >= 0) {
    names_[watch].insert(name);
    return true;
  }
  if (errno == ENOENT || errno == ENOTDIR) return false;
  complete_ = false;
  return true;
}

bool FolderWatch::TakeChanges() {
  bool changed = false;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; inotify_ && (size = read(inotify_->get(), buffer.data(), 4096)) > 0;) {
    inotify_event event{};
    for (std::size_t at = 0; at < static_cast<std::size_t>(size); at += sizeof event + event.len) {
      // Only the fixed part of an event is copied. Its name follows it in the buffer.
      std::memcpy(&event, &buffer[at], sizeof event);
      const std::string name = event.len == 0 ? "" : &buffer[at + sizeof event];
      const auto wanted = names_.find(event.wd);
      changed = changed || (event.mask & IN_Q_OVERFLOW) != 0 ||
                (wanted != names_.end() && (name.empty() || wanted->second.contains(name) ||
                                            (wanted->second.contains("") && name[0] != '.')));
    }
  }
  return changed;
}

bool FolderWatch::Wait(const std::stop_token& stop, int timeout_ms) const {
  const std::stop_callback wake(stop, [this] { Wake(); });
  std::array<pollfd, 3> requests{{{mounts_ ? mounts_->get() : -1, POLLPRI, 0},
                                  {inotify_ ? inotify_->get() : -1, POLLIN, 0},
                                  {wake_.get(), POLLIN, 0}}};
  poll(requests.data(), requests.size(), timeout_ms);
  eventfd_t ignored = 0;
  eventfd_read(wake_.get(), &ignored);
  return requests[0].revents != 0;
}

void FolderWatch::Wake() const { eventfd_write(wake_.get(), 1); }

}  // namespace dotlight
