#pragma once

#include <filesystem>

#include "base/clock.h"
#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "server/common/state_folder.h"
#include "server/library/library.h"
#include "server/library/library_user.h"
#include "server/library/uploads.h"

namespace dotlight::library {

/// Opens the library that the configuration names. By default, it is in the state folder.
Library OpenLibrary(const config::Config& config, const StateFolder& state);

/// Implements the API's methods about effects, scripts, pictures and shows. A refusal throws
/// `ApiError` and changes nothing. Any thread may call the methods.
class LibraryService {
 public:
  /// The arguments must outlive the service.
  LibraryService(const config::Config& config, const StateFolder& state, const Clock& clock,
                 Library& library, LibraryUser& user);

  /// Opens the library again if its folder or the canvas differs from those of `before`.
  void Reconfigure(const config::Config& before);

  /// Cancels the uploads whose clients have stopped sending. This call does not block.
  void DropIdleUploads() { uploads_.DropIdle(clock_.Now()); }

  v1::ListEffectsResponse ListEffects(const v1::ListEffectsRequest& request);
  v1::ListMediaResponse ListMedia(const v1::ListMediaRequest& request);
  v1::GetScriptResponse GetScript(const v1::GetScriptRequest& request);
  v1::SaveScriptResponse SaveScript(const v1::SaveScriptRequest& request);
  v1::DeleteScriptResponse DeleteScript(const v1::DeleteScriptRequest& request);
  v1::UploadMediaResponse UploadMedia(const v1::UploadMediaRequest& request);
  v1::DeleteMediaResponse DeleteMedia(const v1::DeleteMediaRequest& request);
  v1::PreviewEffectResponse PreviewEffect(const v1::PreviewEffectRequest& request);

 private:
  /// Takes the library's lock and rescans, so that the caller sees the files as they are now.
  [[nodiscard]] std::unique_lock<std::mutex> LockAndRescan();

  const config::Config& config_;
  const StateFolder& state_;
  const Clock& clock_;
  Library& library_;
  LibraryUser& user_;
  Uploads uploads_;
};

}  // namespace dotlight::library
