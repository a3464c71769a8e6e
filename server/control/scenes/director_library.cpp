// The director's methods about the library's files.

#include <algorithm>
#include <charconv>

#include "config/chip_edits.h"
#include "config/text.h"
#include "config/text_file.h"
#include "server/control/durable_file.h"
#include "server/control/scenes/catalog.h"
#include "server/control/scenes/collections.h"
#include "server/control/scenes/director.h"

namespace dotlight::control {
namespace {

constexpr std::uint64_t kMaxPreviewPixels = 262'144;
constexpr std::chrono::milliseconds kPreviewTime{500};

/// Like `Checked`, for an action that writes to the library.
template <typename Action>
void OnDisk(Action action) {
  try {
    Checked(action);
  } catch (const std::system_error& error) {
    throw ApiError(ErrorCode::kInternal, "cannot write to the library: " + error.code().message());
  }
}

template <typename Files>
void CheckRoom(const Files& files, const char* what, const std::string& name, std::size_t limit) {
  if (files.contains(name) || files.size() < limit) return;
  throw ApiError(ErrorCode::kResourceExhausted,
                 fmt::format("there are already {} {}, which is the limit", limit, what));
}

v1::SaveScriptResponse TryScript(const std::string& file, const std::string& source,
                                 effects::Size size) {
  v1::SaveScriptResponse response;
  try {
    config::Diagnostics ignored;
    const auto script = LoadScript(file, config::Normalize(source, ignored).value_or(source), size);
    effects::Canvas canvas(size);
    effects::ScriptInstance(script, config::Bind(script->parameters(), {})).Draw(canvas, {});
  } catch (const std::invalid_argument& refusal) {
    response.set_error(config::Escape(refusal.what(), 400));
    std::string_view place = refusal.what();
    place.remove_prefix(std::min(file.size() + 1, place.size()));
    std::uint32_t line = 0;
    std::from_chars(place.begin(), place.end(), line);
    response.set_line(line);
  }
  return response;
}

}  // namespace

v1::GetScriptResponse Director::GetScript(const v1::GetScriptRequest& request) {
  const std::scoped_lock lock(mutex_);
  Reload();
  const std::string file = FindNamed(library_.scripts(), "script", request.name()).file;
  v1::GetScriptResponse response;
  try {
    response.set_source(config::ReadText(library_.script_folder() / file));
    if (!config::IsText(response.source())) config::Refuse("it is not text in UTF-8");
  } catch (const std::invalid_argument& refusal) {
    throw ApiError(ErrorCode::kFailedPrecondition, fmt::format("{}: {}", file, refusal.what()));
  }
  return response;
}

v1::SaveScriptResponse Director::SaveScript(const v1::SaveScriptRequest& request) {
  Checked([&] {
    CheckFileName(request.name());
    if (effects::FindEffect(request.name()) != nullptr)
      config::Refuse("{} is the name of a built-in effect", config::Quote(request.name()));
    if (request.source().size() > config::kMaxFileBytes) {
      config::Refuse("the script has {} bytes; the limit is {}", request.source().size(),
                     config::kMaxFileBytes);
    }
  });
  std::string file = request.name() + ".lua";
  auto response = TryScript(file, request.source(), parts_.config.canvas);
  if (request.check_only()) return response;

  const std::scoped_lock lock(mutex_);
  Reload();
  CheckRoom(library_.scripts(), "scripts", request.name(), Library::kMaxScripts);
  if (library_.scripts().contains(request.name()))
    file = library_.scripts().at(request.name()).file;
  OnDisk([&] { WriteDurably(library_.script_folder() / file, request.source()); });
  library_.Touch(request.name());
  Reload();
  return response;
}

v1::DeleteScriptResponse Director::DeleteScript(const v1::DeleteScriptRequest& request) {
  const std::scoped_lock lock(mutex_);
  Reload();
  const std::string file = FindNamed(library_.scripts(), "script", request.name()).file;
  CheckUnplayed(request.name(), &v1::Layer::effect, state_, scene_);
  OnDisk([&] { RemoveDurably(library_.script_folder() / file); });
  Reload();
  return {};
}

v1::UploadMediaResponse Director::UploadMedia(const v1::UploadMediaRequest& request) {
  if (request.upload_id().empty()) {
    const std::scoped_lock lock(mutex_);
    Reload();
    CheckRoom(library_.media(), "pictures and shows", request.name(), Library::kMaxMedia);
  }
  v1::UploadMediaResponse response;
  OnDisk([&] { response = uploads_.Take(request, parts_.clock.Now()); });
  return response;
}

v1::DeleteMediaResponse Director::DeleteMedia(const v1::DeleteMediaRequest& request) {
  const std::scoped_lock lock(mutex_);
  Reload();
  FindNamed(library_.media(), "picture or show", request.name());
  CheckUnplayed(request.name(), &v1::Layer::media, state_, scene_);
  OnDisk([&] { RemoveDurably(library_.media_folder() / request.name()); });
  Reload();
  return {};
}

v1::PreviewEffectResponse Director::PreviewEffect(const v1::PreviewEffectRequest& request) {
  const std::uint32_t frames = std::max(request.frames(), 1U);
  std::shared_ptr<effects::Visual> visual;
  Checked([&] {
    const std::uint64_t area = std::uint64_t{request.width()} * request.height();
    if (area == 0 || area > kMaxPreviewPixels / frames)
      config::Refuse("width, height and frames must multiply to from 1 to {}", kMaxPreviewPixels);
    config::InRange("start_s", request.start_s(), 0, 86'400);
    config::InRange("step_s", request.step_s(), 0, 86'400);
    const std::scoped_lock lock(mutex_);
    visual =
        library_.MakeEffect(request.name(), ToArguments(request.parameters()), PalettesOf(state_));
  });

  const std::time_t now = std::chrono::system_clock::to_time_t(parts_.system_now());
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
    throw ApiError(ErrorCode::kFailedPrecondition, config::Escape(failure.what(), 400));
  }
  return response;
}

}  // namespace dotlight::control
