#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>

#include "base/folder_watch.h"
#include "base/shared_value.h"
#include "config/config.h"
#include "server/common/state_folder.h"
#include "server/library/contents.h"
#include "server/loading/loader.h"

namespace dotlight::library {

/// Keeps the list of the users' files up to date, by watching their folders on a thread of its own.
/// Each change notifies the loader's signal. Any thread may call the methods.
class Library {
 public:
  using Snapshot = std::shared_ptr<const Contents>;

  /// Lists the library that the configuration names, which by default is in the state folder. The
  /// scripts load in the background. `state` and `loader` must outlive the library.
  Library(const config::Config& config, const StateFolder& state, loading::Loader& loader);

  /// Returns the newest list. This call does not block.
  [[nodiscard]] Snapshot contents() const { return contents_.Get(); }

  /// Returns a list that includes every change that the watch has seen so far.
  Snapshot Refresh() { return Update(false); }
  /// Lists the folders again in any case. That also finds what other hosts have changed on a
  /// network drive.
  Snapshot Rescan() { return Update(true); }

  /// Has the scripts read again that failed for a reason that has passed. Returns the time until it
  /// must next be called, unless the loader's signal comes first. This call does not block.
  [[nodiscard]] Duration RetryScripts() const;

  /// Returns the list for another configuration, and changes nothing.
  [[nodiscard]] Snapshot Prepare(const config::Config& config) const;
  /// Switches to a list from `Prepare`. This call does not block.
  void SwitchTo(Snapshot prepared);

 private:
  Snapshot Update(bool forced);
  [[nodiscard]] bool HasScriptsToRetry() const;
  /// Lists the files in the folder of `contents`. Their paths are added to `watch`, unless that is
  /// null.
  [[nodiscard]] Snapshot Scan(Contents contents, FolderWatch* watch) const;
  void Watch(const std::stop_token& stop);

  const StateFolder& state_;
  loading::Loader& loader_;
  SharedValue<Contents> contents_;
  std::atomic<bool> switched_ = true;
  std::atomic<bool> fully_watched_ = true;

  std::mutex scan_mutex_;  ///< This mutex allows one scan at a time, and guards the watch.
  FolderWatch watch_;
  std::jthread thread_;
};

}  // namespace dotlight::library
