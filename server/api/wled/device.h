#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "server/api/wled/fields.h"
#include "server/api/wled/lists.h"

namespace dotlight::api::wled {

/// The light at one moment, with all that WLED's JSON shows of it.
struct View {
  std::shared_ptr<const config::Config> config;
  v1::GetStatusResponse status;
  std::shared_ptr<const Lists> lists;
  int transition = 0;  ///< The length of a fade, in tenths of a second.
  inputs::Override override = inputs::Override::kNone;
  long uptime_s = 0;
  std::int64_t presets_changed_at = 0;  ///< In seconds since the Unix epoch.
};

/// What WLED's clients share: the numbers, the length of fades, and a recent view. Any thread may
/// call the methods.
class Device {
 public:
  /// The arguments must outlive the device.
  Device(Controller& controller, const StateFolder& folder);

  [[nodiscard]] Controller& controller() const { return controller_; }

  /// Returns a view of the light. A `recent` one has the status that all watchers share.
  std::shared_ptr<const View> GetView(bool recent = false);

  /// Applies a partial state. A request may step or toggle a value, so each one sees the result of
  /// the one before.
  void Write(const Fields& state);

 private:
  Controller& controller_;
  const StateFolder& folder_;
  TimePoint started_at_ = std::chrono::steady_clock::now();

  std::mutex write_mutex_;
  std::mutex mutex_;  ///< Guards the members below.
  v1::WledState ids_;
  std::optional<int> transition_;
  std::shared_ptr<const View> view_;
};

}  // namespace dotlight::api::wled
