#include "server/library/library.h"

#include <pthread.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "base/durable_file.h"
#include "server/library/file_types.h"

namespace dotlight::library {
namespace {

namespace fs = std::filesystem;

/// Changes often come in bursts, so a scan waits this long after the first.
constexpr std::chrono::milliseconds kSettleTime{100};
/// The time between two scans, if the folders cannot be watched.
constexpr int kPollMilliseconds = 1000;

/// Returns the `wanted` files in a folder, or the first `limit` of them in order of name. A folder
/// that cannot be read counts as empty. Each path is watched before it is looked at, so that no
/// change is missed.
std::map<std::string, loading::FileStamp> ListFiles(const fs::path& folder,
                                                    bool (*wanted)(const std::string&),
                                                    std::size_t limit, FolderWatch* watch) {
  if (watch != nullptr) watch->Add(folder);
  std::map<std::string, loading::FileStamp> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.starts_with('.') || !IsPrintable(name) || !wanted(name)) continue;
    if (std::error_code ignored; watch != nullptr && entry->is_symlink(ignored))
      watch->Add(fs::weakly_canonical(folder / fs::read_symlink(*entry, ignored), ignored));
    if (auto stamp = loading::StampOf(*entry)) files[name] = std::move(*stamp);
    if (files.size() > limit) files.erase(std::prev(files.end()));
  }
  return files;
}

Contents EmptyContents(const config::Config& config, const StateFolder& state) {
  return {config.library.empty() ? state.path() : config.library, config.canvas};
}

}  // namespace

Library::Library(const config::Config& config, const StateFolder& state, loading::Loader& loader)
    : state_(state),
      loader_(loader),
      contents_(std::make_shared<Contents>(EmptyContents(config, state))) {
  DurableFile::RemoveDrafts(contents()->media_folder());
  DurableFile::RemoveDrafts(contents()->script_folder());
  DurableFile::RemoveDrafts(contents()->font_folder());
  Refresh();
  thread_ = std::jthread([this](const std::stop_token& stop) { Watch(stop); });
}

Library::Snapshot Library::Prepare(const config::Config& config) const {
  Contents next = EmptyContents(config, state_);
  if (const Snapshot now = contents(); now->folder == next.folder) next.scripts = now->scripts;
  return Scan(std::move(next), nullptr);
}

void Library::SwitchTo(Snapshot prepared) {
  contents_.Set(std::move(prepared));
  switched_ = true;
  watch_.Wake();
}

Library::Snapshot Library::Update(bool forced) {
  const std::scoped_lock lock(scan_mutex_);
  const bool changed = watch_.TakeChanges() || HasScriptsToRetry();
  if (!switched_.exchange(false) && !changed && !forced && fully_watched_) return contents();

  // The scan is repeated if the library was switched meanwhile.
  for (Snapshot before, after; !after || !contents_.Replace(before, after);) {
    before = contents();
    watch_.Clear();
    after = Scan({before->folder, before->canvas, before->scripts}, &watch_);
    if (*after == *before) after = before;
  }
  if (fully_watched_.exchange(watch_.complete()) && !watch_.complete()) {
    spdlog::warn(
        "the library cannot be watched, so it is read every second; check its permissions, or "
        "raise fs.inotify.max_user_instances and max_user_watches");
    watch_.Wake();
  }
  loader_.changes().Notify();
  return contents();
}

Duration Library::RetryScripts() const {
  if (HasScriptsToRetry()) watch_.Wake();
  const bool waiting =
      std::ranges::any_of(contents()->ScriptLoads(), &loading::Load::failed_for_now);
  return waiting ? std::chrono::seconds(1) : kNever;
}

bool Library::HasScriptsToRetry() const {
  const Snapshot now = contents();
  return std::ranges::any_of(
      now->scripts, [this](const auto& entry) { return loader_.MayRetry(*entry.second.load); });
}

// The loader returns the same load for a script whose file has not changed.
Library::Snapshot Library::Scan(Contents contents, FolderWatch* watch) const {
  contents.media = ListFiles(contents.media_folder(), IsMediaFile, Contents::kMaxMedia, watch);
  contents.fonts = ListFiles(contents.font_folder(), IsFont, Contents::kMaxFonts, watch);
  const auto known = std::exchange(contents.scripts, {});
  const fs::path folder = contents.script_folder();
  for (const auto& [file, stamp] : ListFiles(folder, IsScript, Contents::kMaxScripts, watch)) {
    const std::string name = fs::path(file).stem();
    if (contents.scripts.contains(name)) continue;
    ScriptFile entry{file, loader_.Script(folder / file, stamp, contents.canvas), nullptr};
    if (const auto old = known.find(name); old != known.end()) {
      const bool replaces_good = old->second.load != entry.load && old->second.load->succeeded();
      entry.last_good = replaces_good ? old->second.load : old->second.last_good;
    }
    contents.scripts.emplace(name, std::move(entry));
  }
  return std::make_shared<Contents>(std::move(contents));
}

void Library::Watch(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "library");
  Event stopped;
  const std::stop_callback wake(stop, [&] { stopped.Set(); });
  while (true) {
    const bool mounts_changed = watch_.Wait(stop, fully_watched_ ? -1 : kPollMilliseconds);
    if (stopped.Wait(std::chrono::steady_clock::now() + kSettleTime)) return;
    try {
      Update(mounts_changed);
    } catch (const std::exception& failure) {
      spdlog::error("cannot list the library: {}", failure.what());
    }
  }
}

}  // namespace dotlight::library
