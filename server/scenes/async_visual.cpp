#include "server/scenes/async_visual.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "server/loading/memory_budget.h"

namespace dotlight::scenes {

AsyncVisual::AsyncVisual(Start start, const effects::Canvas& first_picture, ChangeSignal& failed)
    : start_(std::move(start)),
      failed_signal_(failed),
      pictures_(first_picture),
      newest_(first_picture),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void AsyncVisual::Draw(effects::Canvas& canvas, effects::Moment moment) {
  // The picture that is requested here is shown in the next frame, so the last time step is added
  // to its moment. A step of 0 needs no new picture: in a fade, both scenes may ask for the same
  // moment. A step backwards, or of 0.25 s or more, is a jump that will not repeat.
  const double step = moment.seconds - std::exchange(last_seconds_, moment.seconds);
  if (step != 0 || wakes_ == 0) {
    if (step > 0 && step < 0.25) moment.seconds += step;
    moments_.Publish(moment);
    Wake();
  }
  canvas = pictures_.Read();
}

void AsyncVisual::Run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { Wake(); });
  try {
    std::shared_ptr<effects::Visual> slow;
    for (std::uint32_t seen = 0;;) {
      wakes_.wait(seen);
      seen = wakes_;
      if (stop.stop_requested()) return;
      if (!slow) slow = start_(stop);
      slow->Draw(pictures_.draft(), moments_.Read());
      Publish();
    }
  } catch (const std::exception& error) {
    std::ranges::fill(pictures_.draft().pixels(), effects::Color());
    Publish();
    failure_ = error.what();
    if (const auto* shortage = dynamic_cast<const loading::MemoryShortage*>(&error))
      missing_bytes_ = shortage->needed();
    if (dynamic_cast<const loading::HostFailure*>(&error) != nullptr)
      retry_at_ = std::chrono::steady_clock::now() + kRestartPause;
    failed_ = true;
    failed_signal_.Notify();
  }
}

effects::Canvas AsyncVisual::newest() const {
  const std::scoped_lock lock(newest_mutex_);
  return newest_;
}

void AsyncVisual::Publish() {
  const std::scoped_lock lock(newest_mutex_);
  newest_ = pictures_.draft();
  pictures_.Publish();
}

void AsyncVisual::Wake() {
  ++wakes_;
  wakes_.notify_one();
}

}  // namespace dotlight::scenes
