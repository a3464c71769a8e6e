#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/api/methods.h"
#include "server/settings/backup_service.h"
#include "server/sources/frame_stream.h"
#include "server/status/status_watch.h"

namespace dotlight::api {

/// All that the adapters see of the daemon: the methods of `ControllerService`, which are
/// documented in proto/, and a little more. `AsApiError` turns what they throw into the caller's
/// error. Any thread may call the methods.
class Controller {
 public:
  /// The arguments must outlive the controller.
  Controller(control::Core& core, settings::SettingsService& settings)
      : core_(core), settings_(settings), backups_(core, settings) {}

  // NOLINTBEGIN(modernize-use-nodiscard)
#define METHOD(service, Name) v1::Name##Response Name(const v1::Name##Request& request);
  DOTLIGHT_UNARY_METHODS(METHOD)
#undef METHOD
  // NOLINTEND(modernize-use-nodiscard)

  /// Makes a change for a client that does not wait, such as a wall switch. `add_choice` adds what
  /// to play to `level`. If that cannot be played but the client `switches` the light, then `level`
  /// is still carried out before the refusal is thrown. Returns a warning, or an empty text.
  std::string Command(v1::SetLightRequest level, bool switches,
                      const std::function<void(v1::SetLightRequest&)>& add_choice);

  /// Opens a stream of frames. The status lists the stream's source under `name`.
  std::unique_ptr<sources::FrameStream> OpenStream(std::string name,
                                                   sources::FrameStream::ReplyHandler on_reply);

  /// Acts as `NetworkInputs::ControlLive`.
  inputs::Override ControlLive(const inputs::LiveCommand& command) {
    return core_.inputs.ControlLive(command);
  }

  [[nodiscard]] std::shared_ptr<const config::Config> config() const { return core_.config.Get(); }
  [[nodiscard]] library::Library::Snapshot library() const { return core_.library.contents(); }
  [[nodiscard]] status::StatusService& status() const { return core_.status; }
  [[nodiscard]] EventLoop& loop() const { return core_.loop; }
  /// Returns the token on which a stop is requested before the API's servers stop.
  [[nodiscard]] std::stop_token stop_token() const { return core_.slow_calls.token(); }

 private:
  control::Core& core_;
  settings::SettingsService& settings_;
  settings::BackupService backups_;
};

}  // namespace dotlight::api
