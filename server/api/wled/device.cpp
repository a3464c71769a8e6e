#include "server/api/wled/device.h"

#include <algorithm>
#include <cmath>
#include <ctime>

namespace dotlight::api::wled {

Device::Device(control::Controller& controller, const StateFolder& folder)
    : controller_(controller), folder_(folder), ids_(LoadIds(folder)) {}

std::shared_ptr<const View> Device::GetView(Duration max_age) {
  const std::scoped_lock lock(mutex_);
  const TimePoint now = std::chrono::steady_clock::now();
  if (view_ && now - viewed_at_ < max_age) return view_;

  View view;
  view.config = controller_.config();
  view.status = controller_.GetStatus({});
  view.transition = transition_.value_or(
      static_cast<int>(std::lround(10 * Seconds(view.config->scene_fade).count())));
  view.override = controller_.ControlLive({});
  view.uptime_s = 1 + std::chrono::floor<std::chrono::seconds>(now - started_at_).count();
  const bool same = view_ && view_->status.catalog_revision() == view.status.catalog_revision() &&
                    view_->config == view.config;
  view.lists = same ? view_->lists : std::make_shared<Lists>(controller_, ids_, folder_);
  // Home Assistant fetches the presets again only when this time changes.
  view.presets_changed_at = view_ ? view_->presets_changed_at : 0;
  if (!view_ || (!same && view_->lists->Presets() != view.lists->Presets()))
    view.presets_changed_at =
        std::max<std::int64_t>(std::time(nullptr), view.presets_changed_at + 1);
  viewed_at_ = now;
  return view_ = std::make_shared<View>(std::move(view));
}

void Device::SetTransition(int tenths) {
  const std::scoped_lock lock(mutex_);
  transition_ = tenths;
}

}  // namespace dotlight::api::wled
