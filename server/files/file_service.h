#pragma once

#include <filesystem>
#include <mutex>

#include "dotlight/v1/controller.pb.h"
#include "server/files/transfers.h"
#include "server/light/light_service.h"

namespace dotlight::files {

/// Implements the API's methods about effects, scripts, pictures and shows. A refusal changes
/// nothing. Any thread may call the methods.
class FileService {
 public:
  /// The references must outlive the service.
  struct Parts {
    EventLoop& loop;
    const Clock& clock;
    const SlowCalls& slow_calls;
    loading::Loader& loader;
    library::Library& library;
    const light::LightService& light;
  };

  explicit FileService(const Parts& parts) : parts_(parts), uploads_(parts.loop, parts.clock) {}

  v1::ListEffectsResponse ListEffects(const v1::ListEffectsRequest& request);
  v1::ListMediaResponse ListMedia(const v1::ListMediaRequest& request);
  v1::GetScriptResponse GetScript(const v1::GetScriptRequest& request);
  v1::SaveScriptResponse SaveScript(const v1::SaveScriptRequest& request);
  v1::DeleteScriptResponse DeleteScript(const v1::DeleteScriptRequest& request);
  v1::UploadMediaResponse UploadMedia(const v1::UploadMediaRequest& request);
  v1::DownloadMediaResponse DownloadMedia(const v1::DownloadMediaRequest& request);
  v1::DeleteMediaResponse DeleteMedia(const v1::DeleteMediaRequest& request);
  v1::PreviewEffectResponse PreviewEffect(const v1::PreviewEffectRequest& request);

  /// Refuses a picture, a show or a font that cannot be read. A picture is decoded as if for the
  /// whole canvas.
  void CheckUpload(const std::string& name, const std::filesystem::path& draft) const;

 private:
  Parts parts_;
  std::mutex saving_mutex_;  ///< This mutex allows one script at a time to be written.
  Uploads uploads_;
};

}  // namespace dotlight::files
