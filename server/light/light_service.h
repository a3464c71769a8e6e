#pragma once

#include <functional>
#include <string>

#include "server/common/slow_calls.h"
#include "server/light/owner.h"
#include "server/loop/event_loop.h"

namespace dotlight::light {

/// Takes changes from any thread to the owner. The caller's thread does the waiting: for files
/// before the change, and for the disk after it.
class LightService {
 public:
  /// A time that is longer than any file can take to load.
  static constexpr Duration kUntilLoaded = std::chrono::hours(24);

  /// The references must outlive the service.
  struct Parts {
    EventLoop& loop;
    Owner& owner;
    Store& store;
    library::Library& library;
    loading::Loader& loader;
    const SlowCalls& slow_calls;
  };

  explicit LightService(const Parts& parts) : parts_(parts) {}

  /// Makes a change, and waits for its files for at most `load_timeout`. Returns a warning, or an
  /// empty text.
  // NOLINTNEXTLINE(modernize-use-nodiscard): most changes have no warning
  std::string Make(Change change, Duration load_timeout = kUntilLoaded) const;

  /// Returns a copy of what scenes are built from, with the library as it is now.
  [[nodiscard]] scenes::SceneContext context() const;

  static v1::GetColorResponse GetColor(const v1::GetColorRequest& request);

  /// Calls `remove`, unless anything uses the script or the media file of `content`.
  void DeleteIfUnused(const v1::Layer& content, const std::function<void()>& remove) const;

 private:
  Parts parts_;
};

// These say in a `SetLightRequest` what the short forms say.
v1::SetLightRequest ToChange(const v1::SetBrightnessRequest& request);
v1::SetLightRequest ToChange(const v1::SetEffectRequest& request);
v1::SetLightRequest ToChange(const v1::SetSceneRequest& request);
v1::SetLightRequest ToChange(const v1::PlayPresetRequest& request);
v1::SetLightRequest ToChange(const v1::PlayPlaylistRequest& request);

/// Any other request is a change as it is.
const auto& ToChange(const auto& request) { return request; }

}  // namespace dotlight::light
