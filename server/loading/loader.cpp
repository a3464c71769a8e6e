#include "server/loading/loader.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "base/memory.h"
#include "base/text_file.h"
#include "effects/effect.h"
#include "server/common/slow_calls.h"

namespace dotlight::loading {
namespace {

/// Returns whether only the cache holds a load.
bool Unused(const LoadPtr& load) { return load.use_count() == 1; }

Loaded ReadScriptFile(WorkerPool& pool, const std::filesystem::path& path, effects::Size canvas,
                      const std::stop_token& stop) {
  const std::string file = path.filename();
  std::string source;
  try {
    if (effects::IsReservedName(path.stem().string())) Refuse("a built-in effect has this name");
    source = ReadTextFile(path);
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: {}", file, refusal.what());
  }
  try {
    return ReadScript(pool, file, source, canvas, stop);
  } catch (const ApiError& error) {
    if (!stop.stop_requested()) spdlog::error("{} is not loaded: {}", file, error.what());
    throw;
  }
}

}  // namespace

Loader::Loader() : Loader(MemoryBudget::LimitFor(PhysicalMemory(), MemoryCap())) {}

Loader::Loader(std::size_t budget)
    : workers_{WorkerPool::OpenProgram(), {budget, [this] { TrimCache(0); }}} {}

LoadPtr Loader::Picture(const PictureRequest& request, const FileStamp& stamp, Wanted wanted) {
  LoadQueue& queue = wanted == Wanted::kNow ? pictures_now_ : pictures_later_;
  const auto& [path, size, fit, view] = request;
  LoadPtr load =
      Find(fmt::format("picture {} {} {} {} {} {} {} {}", stamp, size.width, size.height,
                       static_cast<int>(fit), view.whole.width, view.whole.height, view.x, view.y),
           queue, [this, request](const std::stop_token& stop) {
             return DecodePicture(workers_, request, stop);
           });
  if (wanted == Wanted::kNow) pictures_now_.Add(*load);
  const std::scoped_lock lock(cache_mutex_);
  cache_.remove(load);
  cache_.push_front(load);
  return load;
}

LoadPtr Loader::Text(const TextRequest& request, const FileStamp& stamps) {
  return Find(
      fmt::format("text {} {}\n{}", request.rows, request.text, stamps), urgent_,
      [this, request](const std::stop_token& stop) { return LayOutText(workers_, request, stop); });
}

LoadPtr Loader::Show(ShowRequest request, const FileStamp& stamp) {
  const std::size_t channels = std::hash<std::string>()(fmt::format("{}", request.channels));
  const std::string key = fmt::format("show {} {} {}", stamp, channels, request.partial);
  return Find(key, urgent_, [this, request = std::move(request)](const std::stop_token& stop) {
    RunShow(workers_, request, stop);
    return Loaded{Reservation(workers_.budget)};
  });
}

LoadPtr Loader::Script(const std::filesystem::path& path, const FileStamp& stamp,
                       effects::Size canvas) {
  return Find(fmt::format("script {} {} {} {}", stamp, canvas.width, canvas.height, path.native()),
              scripts_, [this, path, canvas](const std::stop_token& stop) {
                try {
                  return ReadScriptFile(workers_, path, canvas, stop);
                } catch (const std::invalid_argument& refusal) {
                  spdlog::error("{}", Escape(refusal.what(), 400));
                  throw;
                }
              });
}

bool Loader::MayRetry(const Load& load) const {
  return load.retry_due() || (load.missing_bytes() > 0 && HasRoomFor(load.missing_bytes()));
}

bool Loader::HasRoomFor(std::size_t bytes) const {
  const std::scoped_lock lock(cache_mutex_);
  std::size_t free = workers_.budget.free();
  for (const LoadPtr& cached : cache_) free += Unused(cached) ? cached->bytes() : 0;
  return bytes <= free;
}

bool Loader::Wait(std::span<const LoadPtr> loads, const std::stop_token& stop, TimePoint deadline,
                  const std::function<bool()>& give_up) const {
  const auto loaded = [&] { return std::ranges::all_of(loads, &Load::done); };
  changes_.WaitUntil([&] { return loaded() || (give_up && give_up()); }, stop, deadline);
  return loaded();
}

void Loader::WaitFor(const LoadPtr& load, const std::stop_token& stop) const {
  if (!Wait({&load, 1}, stop)) SlowCalls::ThrowIfStopped(stop);
}

// A picture that nobody uses is dropped at once if it is unfinished, which stops its worker, or if
// it has failed.
void Loader::TrimCache(std::size_t bytes) {
  const std::scoped_lock lock(cache_mutex_);
  cache_.remove_if([&](const LoadPtr& load) {
    if (!Unused(load)) return false;
    if (!load->succeeded() || load->bytes() > bytes) return true;
    bytes -= load->bytes();
    return false;
  });
}

LoadPtr Loader::Find(const std::string& key, LoadQueue& queue, Load::Job job) {
  const std::scoped_lock lock(loads_mutex_);
  LoadPtr load = loads_[key].lock();
  if (load && !MayRetry(*load)) return load;
  load = std::make_shared<Load>(std::move(job));
  loads_[key] = load;
  std::erase_if(loads_, [](const auto& entry) { return entry.second.expired(); });
  queue.Add(*load);
  return load;
}

}  // namespace dotlight::loading
