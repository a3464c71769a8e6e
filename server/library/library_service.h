#pragma once

#include <filesystem>
#include <mutex>

#include "dotlight/v1/controller.pb.h"
#include "server/library/service_parts.h"
#include "server/library/uploads.h"

namespace dotlight::library {

/// Implements the API's methods about effects, scripts, pictures and shows. A refusal throws
/// `ApiError` and changes nothing. Any thread may call the methods.
class LibraryService {
 public:
  explicit LibraryService(const ServiceParts& parts) : parts_(parts) {}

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
  v1::DownloadMediaResponse DownloadMedia(const v1::DownloadMediaRequest& request);
  v1::DeleteMediaResponse DeleteMedia(const v1::DeleteMediaRequest& request);
  v1::PreviewEffectResponse PreviewEffect(const v1::PreviewEffectRequest& request);

  /// Decodes an uploaded file, as if for the whole canvas.
  void CheckUpload(const std::string& name, const std::filesystem::path& draft) const;

 private:
  ServiceParts parts_;
  std::mutex saving_mutex_;  ///< This mutex allows one script at a time to be written.
  Uploads uploads_;
};

}  // namespace dotlight::library
