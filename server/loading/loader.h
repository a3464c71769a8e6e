#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <mutex>
#include <span>
#include <string>

#include "base/change_signal.h"
#include "server/loading/file_stamp.h"
#include "server/loading/jobs.h"
#include "server/loading/load.h"
#include "server/loading/remote_visual.h"

namespace dotlight::loading {

/// A picture that is wanted now never waits for one that is wanted later, such as an upload.
enum class Wanted : std::uint8_t { kNow, kLater };

/// Loads pictures, texts, scripts and shows in the background. A request returns at once, and all
/// who make the same request share one load. Any thread may call the methods. The loader must
/// outlive its loads, and every visual that was made from them.
class Loader {
 public:
  /// Uses the memory budget that suits this host.
  Loader();
  explicit Loader(std::size_t budget);

  LoadPtr Picture(const PictureRequest& request, const FileStamp& stamp, Wanted wanted);
  /// Lays out a text. `stamps` stands for the versions of all its fonts.
  LoadPtr Text(const TextRequest& request, const FileStamp& stamps);
  /// Checks that a show can be opened.
  LoadPtr Show(ShowRequest request, const FileStamp& stamp);
  /// Reads a script for a canvas of the given size. A failure is also logged.
  LoadPtr Script(const std::filesystem::path& path, const FileStamp& stamp, effects::Size canvas);

  /// Lets a script that is about to play pass the other scripts that wait to be read.
  void Prioritize(const Load& script) { urgent_.Add(script); }

  /// Returns whether a load has failed for a reason that has passed. The same request then makes a
  /// new load.
  [[nodiscard]] bool MayRetry(const Load& load) const;

  /// Returns whether the budget has `bytes` free, if what is only cached counts as free.
  [[nodiscard]] bool HasRoomFor(std::size_t bytes) const;

  /// Waits until all loads are done. Returns false if a stop is requested first, if `deadline`
  /// passes, or if `give_up` returns true. That is asked whenever `changes` is notified.
  bool Wait(std::span<const LoadPtr> loads, const std::stop_token& stop,
            TimePoint deadline = TimePoint::max(),
            const std::function<bool()>& give_up = nullptr) const;

  /// Waits for one load, and throws `ApiError` if a stop is requested first.
  void WaitFor(const LoadPtr& load, const std::stop_token& stop) const;

  /// Frees the pictures that nobody uses, except for the most recent ones up to `bytes` in all.
  void TrimCache(std::size_t bytes);

  /// Returns the signal that is notified whenever a load is done. Others may notify it too.
  ChangeSignal& changes() { return changes_; }
  WorkerPool& workers() { return workers_; }

 private:
  /// Returns the load that has `key`. If there is none, it adds one for `job` to `queue`.
  LoadPtr Find(const std::string& key, LoadQueue& queue, Load::Job job);

  ChangeSignal changes_;
  WorkerPool workers_;

  std::mutex loads_mutex_;
  std::map<std::string, std::weak_ptr<const Load>> loads_;
  mutable std::mutex cache_mutex_;
  std::list<LoadPtr> cache_;  ///< The pictures, from the most recently requested on.

  /// Each queue runs one load at a time, so that few of them compete for memory.
  LoadQueue pictures_now_{changes_};
  LoadQueue pictures_later_{changes_};
  LoadQueue scripts_{changes_};
  LoadQueue urgent_{changes_};
};

}  // namespace dotlight::loading
