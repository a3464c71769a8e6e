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

namespace dotlight::library {
namespace {

/// The most pixels that all frames of one preview may have together.
constexpr std::uint64_t kMaxPreviewPixels = 262'144;
/// A preview that has taken this long is returned with the frames that are drawn so far.
constexpr std::chrono::milliseconds kPreviewTime{500};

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

/// Loads a script and draws one picture with it. Sets `script` if it loads, even if drawing fails.
v1::SaveScriptResponse TryScript(const std::string& file, const std::string& source,
                                 effects::Size size,
                                 std::shared_ptr<const effects::Script>& script) {
  v1::SaveScriptResponse response;
  try {
    script = LoadScript(file, NormalizeText(source), size);
    effects::Canvas canvas(size);
    effects::ScriptInstance(script, config::BindArguments(script->parameters(), {}))
        .Draw(canvas, {});
  } catch (const std::invalid_argument& refusal) {
    response.set_error(Escape(refusal.what(), 400));
    // An error that has a line number begins with "FILE:LINE". For any other error, the line is 0.
    std::string_view location = refusal.what();
    location.remove_prefix(std::min(file.size() + 1, location.size()));
    std::uint32_t line = 0;
    std::from_chars(location.begin(), location.end(), line);
    response.set_line(line);
  }
  return response;
}

}  // namespace

Library OpenLibrary(const config::Config& config, const StateFolder& state) {
  return {config.library.empty() ? state.path() : config.library, config.canvas};
}

LibraryService::LibraryService(const config::Config& config, const StateFolder& state,
                               const Clock& clock, Library& library, LibraryUser& user)
    : config_(config),
      state_(state),
      clock_(clock),
      library_(library),
      user_(user),
      uploads_(library.media_folder(), config.canvas) {}

void LibraryService::Reconfigure(const config::Config& before) {
  if (before.library == config_.library && before.canvas == config_.canvas) return;
  const auto lock = user_.LockLibrary();
  library_ = OpenLibrary(config_, state_);
  uploads_.Reconfigure(library_.media_folder(), config_.canvas);
}

v1::ListEffectsResponse LibraryService::ListEffects(const v1::ListEffectsRequest& /*request*/) {
  const auto lock = LockAndRescan();
  return DescribeEffects(library_);
}

v1::ListMediaResponse LibraryService::ListMedia(const v1::ListMediaRequest& /*request*/) {
  const auto lock = LockAndRescan();
  return DescribeMedia(library_);
}

v1::GetScriptResponse LibraryService::GetScript(const v1::GetScriptRequest& request) {
  const auto lock = LockAndRescan();
  const std::string file = FindNamed(library_.scripts(), "script", request.name()).file;
  v1::GetScriptResponse response;
  try {
    response.set_source(ReadTextFile(library_.script_folder() / file));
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
  std::shared_ptr<const effects::Script> script;
  auto response = TryScript(file, request.source(), config_.canvas, script);
  if (request.check_only()) return response;

  const auto lock = LockAndRescan();
  CheckFileCount(library_.scripts(), "scripts", request.name(), Library::kMaxScripts);
  if (library_.scripts().contains(request.name()))
    file = library_.scripts().at(request.name()).file;
  WithDiskErrors([&] { WriteDurably(library_.script_folder() / file, request.source()); });
  library_.MarkSaved(request.name(), std::move(script));
  user_.RescanLibrary();
  return response;
}

v1::DeleteScriptResponse LibraryService::DeleteScript(const v1::DeleteScriptRequest& request) {
  const auto lock = LockAndRescan();
  const std::string file = FindNamed(library_.scripts(), "script", request.name()).file;
  user_.CheckScriptUnused(request.name());
  WithDiskErrors([&] { RemoveDurably(library_.script_folder() / file); });
  user_.RescanLibrary();
  return {};
}

v1::UploadMediaResponse LibraryService::UploadMedia(const v1::UploadMediaRequest& request) {
  if (request.upload_id().empty()) {
    const auto lock = LockAndRescan();
    CheckFileCount(library_.media(), "pictures and shows", request.name(), Library::kMaxMedia);
  }
  v1::UploadMediaResponse response;
  WithDiskErrors([&] { response = uploads_.AddPiece(request, clock_.Now()); });
  return response;
}

v1::DeleteMediaResponse LibraryService::DeleteMedia(const v1::DeleteMediaRequest& request) {
  const auto lock = LockAndRescan();
  FindNamed(library_.media(), "picture or show", request.name());
  user_.CheckMediaUnused(request.name());
  WithDiskErrors([&] { RemoveDurably(library_.media_folder() / request.name()); });
  user_.RescanLibrary();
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
    const auto lock = user_.LockLibrary();
    visual = library_.MakeEffect(request.name(), ToArguments(request.parameters()),
                                 user_.UserPalettes());
  });

  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  const auto time_of_day = static_cast<double>((now + UtcOffset(now)) % 86'400);
  const TimePoint deadline = clock_.Now() + kPreviewTime;
  effects::Canvas canvas({request.width(), request.height()});
  v1::PreviewEffectResponse response;
  try {
    for (std::uint32_t frame = 0; frame < frames && (frame == 0 || clock_.Now() < deadline);
         ++frame) {
      visual->Draw(canvas, {request.start_s() + frame * request.step_s(), time_of_day});
      response.add_frames(canvas.To8Bit());
    }
  } catch (const std::invalid_argument& failure) {
    throw ApiError(ErrorCode::kFailedPrecondition, Escape(failure.what(), 400));
  }
  return response;
}

std::unique_lock<std::mutex> LibraryService::LockAndRescan() {
  auto lock = user_.LockLibrary();
  user_.RescanLibrary();
  return lock;
}

}  // namespace dotlight::library
