#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "base/change_signal.h"
#include "base/clock.h"
#include "base/mailbox.h"
#include "effects/visual.h"

namespace dotlight::scenes {

/// Lets the frame loop use a slow visual, by drawing that visual one frame ahead on a thread of its
/// own. If the visual falls behind, its last picture stays. If it throws, it is stopped and
/// the picture turns black.
class AsyncVisual final : public effects::Visual {
 public:
  /// Makes the slow visual, when its first picture is wanted. Once a stop is requested on the
  /// token, both this function and the visual must return or throw at once.
  using Start = std::function<std::shared_ptr<effects::Visual>(const std::stop_token&)>;

  /// `first_picture` is shown until the slow visual has drawn a picture. `failed` is notified if
  /// the visual is stopped, and must outlive this object.
  AsyncVisual(Start start, const effects::Canvas& first_picture, ChangeSignal& failed);

  /// Copies the newest picture to `canvas`, and requests the next one. Only one thread may call
  /// this, and `canvas` must have the size of `first_picture`.
  void Draw(effects::Canvas& canvas, effects::Moment moment) override;

  /// Returns why the visual was stopped, or an empty string while it runs. Any thread may call
  /// this.
  [[nodiscard]] std::string failure() const { return failed_ ? failure_ : ""; }

  /// Returns how much memory the visual needs, if it was stopped because too little was free.
  /// Otherwise it returns 0. Any thread may call this.
  [[nodiscard]] std::size_t missing_bytes() const { return failed_ ? missing_bytes_ : 0; }

  /// Returns when a new visual may take this one's place, if the host has stopped it, as by
  /// killing its process. Otherwise it returns `TimePoint::max()`. Any thread may call this.
  [[nodiscard]] TimePoint retry_at() const { return failed_ ? retry_at_ : TimePoint::max(); }

  /// Returns the newest picture. This takes a lock, so the frame thread must not call it.
  [[nodiscard]] effects::Canvas newest() const;

 private:
  static constexpr std::chrono::seconds kRestartPause{2};

  void Run(const std::stop_token& stop);
  void Publish();
  void Wake();

  Start start_;
  ChangeSignal& failed_signal_;
  Mailbox<effects::Moment> moments_;
  Mailbox<effects::Canvas> pictures_;
  mutable std::mutex newest_mutex_;
  effects::Canvas newest_;
  double last_seconds_ = 0;
  std::atomic<std::uint32_t> wakes_ = 0;
  std::string failure_;
  std::size_t missing_bytes_ = 0;
  TimePoint retry_at_ = TimePoint::max();
  std::atomic<bool> failed_ = false;
  std::jthread thread_;
};

}  // namespace dotlight::scenes
