#include "server/library/library_service.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

#include "base/durable_file.h"
#include "base/text.h"
#include "base/text_file.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/catalog.h"
#include "server/library/file_types.h"
#include "server/library/previews.h"

namespace dotlight::library {
namespace {

constexpr std::size_t kDownloadPieceBytes = std::size_t{512} * 1024;
constexpr std::uint64_t kMaxShowBytes = std::uint64_t{2} << 30;
/// The list of effects waits this long for scripts that are being read. After that, it has only
/// their names.
constexpr std::chrono::seconds kListingTime{1};

/// Runs an action that writes to the library. Converts its refusals and its disk errors to
/// `ApiError`.
template <typename Action>
void WithDiskErrors(Action action) {
  try {
    WithApiErrors(action);
  } catch (const std::system_error& error) {
    throw ApiError(ErrorCode::kInternal, "cannot write to the library: " + error.code().message());
  }
}

void CheckMediaName(const std::string& name) {
  CheckFileName(name);
  if (!IsMediaFile(name))
    Refuse("{} must end in one of {}", Quote(name), fmt::join(kMediaExtensions, ", "));
}

/// Throws `ApiError` if a file called `name` would be one more than `limit` allows.
template <typename Files>
void CheckFileCount(const Files& files, const char* what, const std::string& name,
                    std::size_t limit) {
  if (files.contains(name) || files.size() < limit) return;
  throw ApiError(ErrorCode::kResourceExhausted,
                 fmt::format("there are already {} {}, which is the limit", limit, what));
}

}  // namespace

v1::ListMediaResponse LibraryService::KnownMedia() const {
  return DescribeMedia(*parts_.library.contents());
}

v1::ListEffectsResponse LibraryService::KnownEffects() const {
  return DescribeEffects(*parts_.library.contents());
}

v1::ListEffectsResponse LibraryService::ListEffects(const v1::ListEffectsRequest& /*request*/) {
  const Library::Snapshot contents = parts_.library.Rescan();
  parts_.loader.Wait(contents->ScriptLoads(), parts_.slow_calls.token(),
                     std::chrono::steady_clock::now() + kListingTime);
  return DescribeEffects(*contents);
}

v1::ListMediaResponse LibraryService::ListMedia(const v1::ListMediaRequest& /*request*/) {
  return DescribeMedia(*parts_.library.Rescan());
}

v1::GetScriptResponse LibraryService::GetScript(const v1::GetScriptRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const std::string file = FindNamed(contents->scripts, "script", request.name()).file;
  v1::GetScriptResponse response;
  try {
    response.set_source(ReadTextFile(contents->script_folder() / file));
    if (!IsMultilineText(response.source())) Refuse("it is not text in UTF-8");
  } catch (const std::invalid_argument& refusal) {
    throw ApiError(ErrorCode::kFailedPrecondition, fmt::format("{}: {}", file, refusal.what()));
  }
  return response;
}

v1::SaveScriptResponse LibraryService::SaveScript(const v1::SaveScriptRequest& request) {
  WithApiErrors([&] {
    CheckFileName(request.name());
    CheckFileName(request.name() + ".lua");
    if (effects::IsReservedName(request.name()))
      Refuse("{} is the name of a built-in effect", Quote(request.name()));
    if (request.source().size() > kMaxFileBytes) {
      Refuse("the script has {} bytes; the limit is {}", request.source().size(), kMaxFileBytes);
    }
  });
  std::string file = request.name() + ".lua";
  const auto [response, loads] = TryScript(parts_, file, request);
  if (request.check_only()) return response;

  std::unique_lock lock(saving_mutex_);
  Library::Snapshot contents = parts_.library.Refresh();
  CheckFileCount(contents->scripts, "scripts", request.name(), Contents::kMaxScripts);
  if (contents->scripts.contains(request.name())) file = contents->scripts.at(request.name()).file;
  WithDiskErrors([&] { WriteDurably(contents->script_folder() / file, request.source()); });
  contents = parts_.library.Rescan();
  lock.unlock();
  // This version must be in the library before the next is saved, in case that one does not load.
  if (const auto saved = contents->scripts.find(request.name());
      loads && saved != contents->scripts.end()) {
    parts_.loader.Prioritize(*saved->second.load);
    parts_.WaitFor(saved->second.load);
  }
  return response;
}

v1::DeleteScriptResponse LibraryService::DeleteScript(const v1::DeleteScriptRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const std::string file = FindNamed(contents->scripts, "script", request.name()).file;
  const auto unused = parts_.user.LockUnusedScript(request.name());
  WithDiskErrors([&] { RemoveDurably(contents->script_folder() / file); });
  parts_.library.Refresh();
  return {};
}

v1::UploadMediaResponse LibraryService::UploadMedia(const v1::UploadMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  if (request.upload_id().empty())
    CheckFileCount(contents->media, "pictures and shows", request.name(), Contents::kMaxMedia);
  v1::UploadMediaResponse response;
  WithDiskErrors([&] {
    if (request.upload_id().empty()) CheckMediaName(request.name());
    const std::uint64_t limit =
        IsShow(request.name()) ? kMaxShowBytes : effects::Picture::kMaxFileBytes;
    response = uploads_.AddPiece(request, contents->media_folder(), limit, parts_.clock.Now(),
                                 [this](const std::string& name, const DurableFile& file) {
                                   CheckUpload(name, file.draft());
                                   file.Commit();
                                 });
  });
  return response;
}

v1::DownloadMediaResponse LibraryService::DownloadMedia(const v1::DownloadMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  const loading::FileStamp& stamp = FindNamed(contents->media, "picture or show", request.name());
  std::ifstream file(contents->media_folder() / request.name(), std::ios::binary | std::ios::ate);
  v1::DownloadMediaResponse response;
  response.set_size(static_cast<std::uint64_t>(file.tellg()));
  response.set_version(fmt::format("{:x}", std::hash<std::string>()(stamp)));
  if (request.offset() > response.size())
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("offset must be at most {}, but is {}",
                                                            response.size(), request.offset()));
  std::string& data = *response.mutable_data();
  data.resize(std::min<std::uint64_t>(response.size() - request.offset(), kDownloadPieceBytes));
  if (!file.seekg(static_cast<std::streamoff>(request.offset()))
           .read(data.data(), std::ssize(data)))
    throw ApiError(ErrorCode::kFailedPrecondition,
                   Quote(request.name()) + " cannot be read; are its permissions right?");
  return response;
}

v1::PreviewEffectResponse LibraryService::PreviewEffect(const v1::PreviewEffectRequest& request) {
  return Preview(parts_, request);
}

v1::DeleteMediaResponse LibraryService::DeleteMedia(const v1::DeleteMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  FindNamed(contents->media, "picture or show", request.name());
  const auto unused = parts_.user.LockUnusedMedia(request.name());
  WithDiskErrors([&] { RemoveDurably(contents->media_folder() / request.name()); });
  parts_.library.Refresh();
  return {};
}

// A picture goes through the loader, so that playing it next does not decode it again.
void LibraryService::CheckUpload(const std::string& name,
                                 const std::filesystem::path& draft) const {
  WithSubject(Quote(name), [&] {
    if (IsShow(name)) {
      CheckShow(parts_.loader.workers(), draft, parts_.slow_calls.token());
      return;
    }
    const config::Zone zone = parts_.config.Get()->WholeCanvas();
    const loading::LoadPtr load =
        parts_.loader.Picture({draft, zone.rect.size, effects::Fit::kContain, zone.view},
                              loading::StampOf(draft).value_or(draft), loading::Wanted::kLater);
    parts_.WaitFor(load);
    std::ignore = load->Get();
  });
}

}  // namespace dotlight::library
