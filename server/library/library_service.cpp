#include "server/library/library_service.h"

#include <algorithm>
#include <charconv>

#include "base/durable_file.h"
#include "base/text.h"
#include "base/text_file.h"
#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/catalog.h"
#include "server/library/file_types.h"

namespace dotlight::library {
namespace {

/// The most pixels that all frames of one preview may have together.
constexpr std::uint64_t kMaxPreviewPixels = 262'144;
/// A preview that has taken this long is returned with the frames that are drawn so far.
constexpr std::chrono::milliseconds kPreviewTime{500};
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

/// Throws `ApiError` if a file called `name` would be one more than `limit` allows.
template <typename Files>
void CheckFileCount(const Files& files, const char* what, const std::string& name,
                    std::size_t limit) {
  if (files.contains(name) || files.size() < limit) return;
  throw ApiError(ErrorCode::kResourceExhausted,
                 fmt::format("there are already {} {}, which is the limit", limit, what));
}

/// Returns the line that a script's error names, or 0. Such an error begins with "FILE:LINE".
std::uint32_t LineOf(std::string_view error, std::string_view file) {
  error.remove_prefix(std::min(file.size() + 1, error.size()));
  std::uint32_t line = 0;
  std::from_chars(error.begin(), error.end(), line);
  return line;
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
    if (effects::FindEffect(request.name()) != nullptr)
      Refuse("{} is the name of a built-in effect", Quote(request.name()));
    if (request.source().size() > kMaxFileBytes) {
      Refuse("the script has {} bytes; the limit is {}", request.source().size(), kMaxFileBytes);
    }
  });
  std::string file = request.name() + ".lua";
  const auto [response, loads] = TryScript(file, request.source());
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
    WaitFor(saved->second.load);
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
    response = uploads_.AddPiece(request, contents->media_folder(), parts_.clock.Now(),
                                 std::bind_front(&LibraryService::CheckUpload, this));
  });
  return response;
}

v1::DeleteMediaResponse LibraryService::DeleteMedia(const v1::DeleteMediaRequest& request) {
  const Library::Snapshot contents = parts_.library.Refresh();
  FindNamed(contents->media, "picture or show", request.name());
  const auto unused = parts_.user.LockUnusedMedia(request.name());
  WithDiskErrors([&] { RemoveDurably(contents->media_folder() / request.name()); });
  parts_.library.Refresh();
  return {};
}

v1::PreviewEffectResponse LibraryService::PreviewEffect(const v1::PreviewEffectRequest& request) {
  const std::uint32_t frames = std::max(request.frames(), 1U);
  std::shared_ptr<effects::Visual> visual;
  WithApiErrors([&] {
    const std::uint64_t area = std::uint64_t{request.width()} * request.height();
    if (area == 0 || area > kMaxPreviewPixels / frames)
      Refuse("width, height and frames must multiply to from 1 to {}", kMaxPreviewPixels);
    config::CheckRange("start_s", request.start_s(), 0, 86'400);
    config::CheckRange("step_s", request.step_s(), 0, 86'400);
    visual = MakePreview(request);
  });

  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  const auto time_of_day = static_cast<double>((now + UtcOffset(now)) % 86'400);
  const TimePoint deadline = parts_.clock.Now() + kPreviewTime;
  effects::Canvas canvas({request.width(), request.height()});
  v1::PreviewEffectResponse response;
  try {
    for (std::uint32_t frame = 0; frame < frames && (frame == 0 || parts_.clock.Now() < deadline);
         ++frame) {
      visual->Draw(canvas, {request.start_s() + frame * request.step_s(), time_of_day});
      response.add_frames(canvas.To8Bit());
    }
  } catch (const std::invalid_argument& failure) {
    throw ApiError(ErrorCode::kFailedPrecondition, Escape(failure.what(), 400));
  }
  return response;
}

std::pair<v1::SaveScriptResponse, bool> LibraryService::TryScript(const std::string& file,
                                                                  const std::string& source) const {
  const effects::Size size = parts_.config.Get()->canvas;
  const std::stop_token stop = parts_.slow_calls.token();
  v1::SaveScriptResponse response;
  bool loads = false;
  try {
    const loading::Loaded loaded =
        ReadScript(parts_.loader.workers(), file, NormalizeText(source), size, stop);
    loads = true;
    effects::Canvas canvas(size);
    const auto values = config::BindArguments(loaded.script->parameters(), {});
    RunScript(parts_.loader.workers(), *loaded.script, values, stop)->Draw(canvas, {});
  } catch (const std::invalid_argument& refusal) {
    response.set_error(Escape(refusal.what(), 400));
    response.set_line(LineOf(refusal.what(), file));
  }
  return {response, loads};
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
    WaitFor(load);
    std::ignore = load->Get();
  });
}

std::shared_ptr<effects::Visual> LibraryService::MakePreview(
    const v1::PreviewEffectRequest& request) const {
  const Library::Snapshot contents = parts_.library.Refresh();
  const auto bind = [&](std::span<const effects::Parameter> parameters) {
    return config::BindArguments(parameters, ToArguments(request.parameters()),
                                 parts_.user.UserPalettes());
  };
  if (request.media()) {
    const loading::FileStamp& stamp = FindNamed(contents->media, "picture or show", request.name());
    const auto values = bind(MediaParameters(request.name()));
    const std::filesystem::path path = contents->media_folder() / request.name();
    const effects::Size size{request.width(), request.height()};
    if (IsShow(request.name())) {
      loading::ShowRequest show{path, std::vector<std::size_t>(size.area()), /*partial=*/true};
      for (std::size_t pixel = 0; pixel < size.area(); ++pixel)
        show.channels[pixel] = static_cast<std::size_t>(values[0].number) - 1 + 3 * pixel;
      return RunShow(parts_.loader.workers(), show, parts_.slow_calls.token());
    }
    const loading::LoadPtr load = parts_.loader.Picture(
        {path, size, static_cast<effects::Fit>(values[0].number)}, stamp, loading::Wanted::kLater);
    WaitFor(load);
    return {load, load->Get().picture.get()};
  }
  const ScriptFile* file = contents->FindScript(request.name());
  if (file == nullptr) {
    const effects::Effect& effect = *effects::FindEffect(request.name());
    return std::make_unique<effects::EffectInstance>(effect, bind(effect.parameters));
  }
  parts_.loader.Prioritize(*file->load);
  WaitFor(file->load);
  const auto script = RequireScript(*file);
  return RunScript(parts_.loader.workers(), *script, bind(script->parameters()),
                   parts_.slow_calls.token());
}

void LibraryService::WaitFor(const loading::LoadPtr& load) const {
  const std::stop_token stop = parts_.slow_calls.token();
  if (!parts_.loader.Wait({&load, 1}, stop)) SlowCalls::ThrowIfStopped(stop);
}

}  // namespace dotlight::library
