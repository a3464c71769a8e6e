#include "server/sound/capture.h"

#include <alsa/asoundlib.h>
#include <fmt/core.h>

#include <stdexcept>

#include "base/byte_order.h"
#include "base/text.h"

namespace dotlight::sound {
namespace {

constexpr int kTimeoutMs = 1000;

/// ALSA would print its own message at every attempt to open a missing device.
void IgnoreMessage(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                   const char* /*format*/, ...) {}

}  // namespace

Capture::Capture(const std::string& device) : device_(device), pcm_(nullptr, snd_pcm_close) {
  snd_lib_error_set_handler(IgnoreMessage);
  snd_pcm_t* pcm = nullptr;
  Check(snd_pcm_open(&pcm, device.c_str(), SND_PCM_STREAM_CAPTURE, SND_PCM_NONBLOCK), "open");
  pcm_.reset(pcm);

  snd_pcm_hw_params_t* wanted = nullptr;
  Check(snd_pcm_hw_params_malloc(&wanted), "set up");
  const std::unique_ptr<snd_pcm_hw_params_t, void (*)(snd_pcm_hw_params_t*)> owner(
      wanted, snd_pcm_hw_params_free);
  Check(snd_pcm_hw_params_any(pcm, wanted), "set up");
  Check(snd_pcm_hw_params_set_access(pcm, wanted, SND_PCM_ACCESS_RW_INTERLEAVED), "set up");
  if (snd_pcm_hw_params_set_format(pcm, wanted, SND_PCM_FORMAT_S16_LE) < 0) {
    Check(snd_pcm_hw_params_set_format(pcm, wanted, SND_PCM_FORMAT_S32_LE),
          "get 16 or 32 bits from");
    sample_bytes_ = 4;
  }
  Check(snd_pcm_hw_params_set_channels_near(pcm, wanted, &channels_), "set up");
  Check(snd_pcm_hw_params_set_rate_near(pcm, wanted, &rate_, nullptr), "set up");
  if (rate_ < 8000 || rate_ > 192'000) Check(-EINVAL, "get a usual rate from");
  snd_pcm_uframes_t period = rate_ / 100;
  snd_pcm_uframes_t buffer = 16 * period;
  Check(snd_pcm_hw_params_set_period_size_near(pcm, wanted, &period, nullptr), "set up");
  Check(snd_pcm_hw_params_set_buffer_size_near(pcm, wanted, &buffer), "set up");
  Check(snd_pcm_hw_params(pcm, wanted), "set up");
  Check(snd_pcm_start(pcm), "start");
}

void Capture::Read(std::span<float> block) {
  const std::size_t frame_bytes = channels_ * sample_bytes_;
  bytes_.assign(block.size() * frame_bytes, 0);
  // The limit on attempts ends the wait for a device that is always ready, but never has samples.
  for (std::size_t done = 0, attempts = 0; done < block.size(); ++attempts) {
    if (attempts > block.size()) Check(-EIO, "read");
    const long result = snd_pcm_readi(pcm_.get(), &bytes_[done * frame_bytes], block.size() - done);
    if (result > 0) {
      done += static_cast<std::size_t>(result);
    } else if (result == 0 || result == -EAGAIN) {
      if (snd_pcm_wait(pcm_.get(), kTimeoutMs) == 0) Check(-ETIMEDOUT, "read");
    } else {
      // After an overrun, some samples are lost and the recording goes on.
      Check(result == -EPIPE ? snd_pcm_prepare(pcm_.get()) : result, "read");
      Check(snd_pcm_start(pcm_.get()), "start");
    }
  }
  for (std::size_t index = 0; index < block.size(); ++index) {
    float sum = 0;
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      const std::size_t at = index * frame_bytes + channel * sample_bytes_;
      const std::uint32_t bits = ReadLittleEndian(bytes_, at, sample_bytes_)
                                 << (32 - 8 * sample_bytes_);
      sum += static_cast<float>(static_cast<std::int32_t>(bits)) / 0x1p31F;
    }
    block[index] = sum / static_cast<float>(channels_);
  }
}

void Capture::Check(long result, const char* action) const {
  if (result >= 0) return;
  const char* advice = result == -EACCES || result == -EPERM
                           ? "the daemon's user must be in the group 'audio'"
                           : "'arecord -L' lists the devices";
  throw std::runtime_error(fmt::format("cannot {} the sound device {}: {}; {}", action,
                                       Quote(device_), snd_strerror(static_cast<int>(result)),
                                       advice));
}

}  // namespace dotlight::sound
