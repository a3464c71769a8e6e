#pragma once

#include <filesystem>
#include <mutex>

#include "base/clock.h"
#include "base/shared_value.h"
#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "server/common/slow_calls.h"
#include "server/library/library.h"
#include "server/library/library_user.h"
#include "server/library/uploads.h"

namespace dotlight::library {

/// Implements the API's methods about effects, scripts, pictures and shows. A refusal throws
/// `ApiError` and changes nothing. Any thread may call the methods.
class LibraryService {
 public:
  /// The references must outlive the service.
  struct Parts {
    const SharedValue<config::Config>& config;
    const Clock& clock;
    const SlowCalls& slow_calls;
    loading::Loader& loader;
    Library& library;
    LibraryUser& user;
  };

  explicit LibraryService(const Parts& parts) : parts_(parts) {}

  /// Cancels the uploads whose clients have stopped sending. This call does not block.
  void DropIdleUploads() { uploads_.DropIdle(parts_.clock.Now()); }

  // These two return the lists as far as they are known. Unlike the API's methods, they do not
  // block.
  [[nodiscard]] v1::ListMediaResponse KnownMedia() const;
  [[nodiscard]] v1::ListEffectsResponse KnownEffects() const;

  v1::ListEffectsResponse ListEffects(const v1::ListEffectsRequest& request);
  v1::ListMediaResponse ListMedia(const v1::ListMediaRequest& request);
  v1::GetScriptResponse GetScript(const v1::GetScriptRequest& request);
  v1::SaveScriptResponse SaveScript(const v1::SaveScriptRequest& request);
  v1::DeleteScriptResponse DeleteScript(const v1::DeleteScriptRequest& request);
  v1::UploadMediaResponse UploadMedia(const v1::UploadMediaRequest& request);
  v1::DeleteMediaResponse DeleteMedia(const v1::DeleteMediaRequest& request);
  v1::PreviewEffectResponse PreviewEffect(const v1::PreviewEffectRequest& request);

 private:
  /// Loads a script and draws one picture with it. Returns the error, and whether it has loaded.
  [[nodiscard]] std::pair<v1::SaveScriptResponse, bool> TryScript(const std::string& file,
                                                                  const std::string& source) const;
  /// Decodes an uploaded file, as if for the whole canvas.
  void CheckUpload(const std::string& name, const std::filesystem::path& draft) const;
  [[nodiscard]] std::shared_ptr<effects::Visual> MakePreview(
      const v1::PreviewEffectRequest& request) const;
  /// Waits for a load, unless the API stops.
  void WaitFor(const loading::LoadPtr& load) const;

  Parts parts_;
  std::mutex saving_mutex_;  ///< This mutex allows one script at a time to be written.
  Uploads uploads_;
};

}  // namespace dotlight::library
