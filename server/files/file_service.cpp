#include "server/files/file_service.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

#include "base/durable_file.h"
#include "base/text.h"
#include "base/text_file.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/files/previews.h"
#include "server/library/descriptions.h"
#include "server/library/file_types.h"

namespace dotlight::files {
namespace {

using library::Contents;
using library::Library;

/// The list of effects waits this long for scripts that are being read. After that, it has only
/// their names.
constexpr std::chrono::seconds kListingTime{1};

/// Runs an action that writes to the library. Its disk errors become refusals.
template <typename Action>
void WithDiskErrors(Action action) {
  try {
    action();
  } catch (const std::system_error& error) {
    Refuse(ErrorCode::kInternal, "cannot write to the library: {}", error.code().message());
  }
}

void CheckMediaName(const std::string& name) {
  CheckFileName(name);
  if (!library::IsMediaFile(name))
    Refuse("{} must end in one of {}", Quote(name), fmt::join(library::kMediaExtensions, ", "));
}

/// Throws `ApiError` if a file called `name` would be one more than `limit` allows.
template <typename Files>
void CheckFileCount(const Files& files, const char* what, const std::string& name,
                    std::size_t limit) {
  if (files.contains(name) || files.size() < limit) return;
  Refuse(ErrorCode::kResourceExhausted, "there are already {} {}, which is the limit", limit, what);
}

}  // namespace

v1::ListEffectsResponse FileService::ListEffects(const v1::ListEffectsRequest& /*request*/) {
  const Library::Snapshot contents = parts_.library.Rescan();
  parts_.loader.Wait(contents->ScriptLoads(), parts_.slow_calls.token(),
                     std::chrono::steady_clock::now() + kListingTime);
  return DescribeEffects(*contents);
}

v1::ListMediaResponse FileService::ListMedia(const v1::ListMediaRequest& /*request*/) {
  return DescribeMedia(*parts_.library.Rescan());
}

v1::GetScriptResponse FileService::GetScript(const v1::GetScriptRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const std::string file = FindNamed(contents->scripts, "script", request.name()).file;
  v1::GetScriptResponse response;
  try {
    response.set_source(ReadTextFile(contents->script_folder() / file));
    if (!IsMultilineText(response.source())) Refuse("it is not text in UTF-8");
  } catch (const std::invalid_argument& refusal) {
    Refuse(ErrorCode::kFailedPrecondition, "{}: {}", file, refusal.what());
  }
  return response;
}

v1::SaveScriptResponse FileService::SaveScript(const v1::SaveScriptRequest& request) {
  CheckFileName(request.name());
  CheckFileName(request.name() + ".lua");
  if (effects::IsReservedName(request.name()))
    Refuse("{} is the name of a built-in effect", Quote(request.name()));
  if (request.source().size() > kMaxFileBytes)
    Refuse("the script has {} bytes; the limit is {}", request.source().size(), kMaxFileBytes);
  std::string file = request.name() + ".lua";
  const std::stop_token stop = parts_.slow_calls.token();
  const auto [response, loads] = TryScript(parts_.light.context(), stop, file, request);
  if (request.check_only()) return response;

  std::unique_lock lock(saving_mutex_);
  Library::Snapshot contents = parts_.library.Refresh();
  CheckFileCount(contents->scripts, "scripts", request.name(), Contents::kMaxScripts);
  if (contents->scripts.contains(request.name())) file = contents->scripts.at(request.name()).file;
  const std::filesystem::path path = contents->script_folder() / file;
  if (request.has_previous() &&
      NormalizeText(request.previous().value()) != (exists(path) ? ReadTextFile(path) : ""))
    RefuseOutdatedEdit("the script");
  WithDiskErrors([&] { WriteDurably(path, request.source()); });
  contents = parts_.library.Rescan();
  lock.unlock();
  // This version must be in the library before the next is saved, in case that one does not load.
  if (const auto saved = contents->scripts.find(request.name());
      loads && saved != contents->scripts.end()) {
    parts_.loader.Prioritize(*saved->second.load);
    parts_.loader.WaitFor(saved->second.load, stop);
  }
  return response;
}

v1::DeleteScriptResponse FileService::DeleteScript(const v1::DeleteScriptRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const std::string file = FindNamed(contents->scripts, "script", request.name()).file;
  v1::Layer content;
  content.set_effect(request.name());
  WithDiskErrors([&] {
    parts_.light.DeleteIfUnused(content, [&] { RemoveDurably(contents->script_folder() / file); });
  });
  return {};
}

v1::UploadMediaResponse FileService::UploadMedia(const v1::UploadMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  if (request.upload_id().empty())
    CheckFileCount(contents->media, "pictures and shows", request.name(), Contents::kMaxMedia);
  v1::UploadMediaResponse response;
  WithDiskErrors([&] {
    if (request.upload_id().empty()) CheckMediaName(request.name());
    response =
        uploads_.AddPiece(request, contents->media_folder(), library::MaxBytesOf(request.name()),
                          [this](const std::string& name, DurableFile& file) {
                            CheckUpload(name, file.draft());
                            file.Commit();
                          });
  });
  return response;
}

v1::DownloadMediaResponse FileService::DownloadMedia(const v1::DownloadMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const loading::FileStamp& stamp = FindNamed(contents->media, "picture or show", request.name());
  std::ifstream file(contents->media_folder() / request.name(), std::ios::binary);
  Piece piece = ReadPiece(file, request.offset(), Quote(request.name()));
  v1::DownloadMediaResponse response;
  response.set_size(piece.file_size);
  response.set_data(std::move(piece.data));
  response.set_version(fmt::format("{:x}", std::hash<std::string>()(stamp)));
  return response;
}

v1::PreviewEffectResponse FileService::PreviewEffect(const v1::PreviewEffectRequest& request) {
  return Preview(parts_.light.context(), parts_.slow_calls.token(), request);
}

v1::DeleteMediaResponse FileService::DeleteMedia(const v1::DeleteMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  FindNamed(contents->media, "picture or show", request.name());
  v1::Layer content;
  content.set_media(request.name());
  WithDiskErrors([&] {
    parts_.light.DeleteIfUnused(content,
                                [&] { RemoveDurably(contents->media_folder() / request.name()); });
  });
  return {};
}

// A picture goes through the loader, so that playing it next does not decode it again.
void FileService::CheckUpload(const std::string& name, const std::filesystem::path& draft) const {
  WithSubject(Quote(name), [&] {
    if (library::IsShow(name) || library::IsFont(name)) {
      CheckFile(parts_.loader.workers(),
                library::IsShow(name) ? worker::Job::kCheckShow : worker::Job::kCheckFont, draft,
                parts_.slow_calls.token());
      return;
    }
    const config::Zone zone = parts_.light.context().config->WholeCanvas();
    const loading::LoadPtr load =
        parts_.loader.Picture({draft, zone.rect.size, effects::Fit::kContain, zone.view},
                              loading::StampOf(draft).value_or(draft), loading::Wanted::kLater);
    parts_.loader.WaitFor(load, parts_.slow_calls.token());
    std::ignore = load->Get();
  });
}

}  // namespace dotlight::files
