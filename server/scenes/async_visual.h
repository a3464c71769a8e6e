#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "base/mailbox.h"
#include "effects/visual.h"

namespace dotlight::scenes {

/// Makes a slow visual fit for the frame path, by drawing it one frame ahead on a thread of
/// low priority. If it falls behind, its last picture stays. If it throws, it is stopped and
/// black.
class AsyncVisual final : public effects::Visual {
 public:
  /// `first` is shown until it has drawn one.
  AsyncVisual(std::unique_ptr<effects::Visual> slow, const effects::Canvas& first);

  /// For one thread, on a canvas of that size.
  void Draw(effects::Canvas& canvas, effects::Moment moment) override;

  /// Why it was stopped; empty while it runs. For any thread.
  [[nodiscard]] std::string failure() const { return failed_ ? failure_ : ""; }

  /// For any thread but the one that draws frames.
  [[nodiscard]] effects::Canvas newest() const;

 private:
  void Run(const std::stop_token& stop);
  void Publish();
  void Wake();

  std::unique_ptr<effects::Visual> slow_;
  Mailbox<effects::Moment> moments_;
  Mailbox<effects::Canvas> pictures_;
  mutable std::mutex newest_mutex_;
  effects::Canvas newest_;
  double last_seconds_ = 0;
  std::atomic<std::uint32_t> wakes_ = 0;
  std::string failure_;
  std::atomic<bool> failed_ = false;
  std::jthread thread_;
};

}  // namespace dotlight::scenes
