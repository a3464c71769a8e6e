#include "server/settings/config_edit.h"

#include <algorithm>
#include <fstream>

#include "config/edit_rules.h"
#include "config/yaml/load.h"
#include "config/yaml/password.h"
#include "config/yaml/secrets.h"
#include "hal/linux/linux_platform.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/file_types.h"
#include "server/loading/file_stamp.h"

namespace dotlight::settings {
namespace {

using config::NamedFile;
using std::filesystem::path;

/// Returns whether a file holds just this text, so that replacing it loses nothing.
bool HasText(const path& file, const std::string& text) try {
  return !is_symlink(file) && ReadTextFile(file, text.size() * 4 + 4) == text;
} catch (const std::exception&) {
  return false;
}

/// Returns whether a broken text may have a password that would not be found, as under a mistyped
/// key.
bool MayShowPassword(const std::string& text, const config::ProblemList& mistakes) {
  const std::string masked = config::Masked(text);
  return masked != text && (!config::FindPassword(text) || HasErrorNearSecret(mistakes, masked));
}

/// Returns the password in the file, or the running one if the file is too broken to tell.
std::optional<std::string> StoredPassword(const Options& options, const StoredConfig& stored) try {
  return config::FindPassword(ReadTextFile(options.config));
} catch (const std::invalid_argument&) {
  return config::FindPassword(*stored.config.text);
}

/// Adds a file to a transaction, with the permissions of the old one but without `removed`. If the
/// file is a symbolic link, that stays and its target is replaced.
void Replace(FileTransaction& files, const path& name, std::string_view bytes, bool keeps_old,
             std::filesystem::perms removed = {}) {
  const path file = weakly_canonical(name);
  const std::filesystem::file_status old = std::filesystem::status(file);
  const auto mode = (exists(old) ? old.permissions() : std::filesystem::perms(0666)) & ~removed;
  const auto add = [&](const path& target) -> DurableFile& {
    DurableFile& draft = files.Add(target, static_cast<mode_t>(mode));
    // The process's mask may have taken away some of the permissions.
    if (exists(old)) permissions(draft.draft(), mode);
    return draft;
  };
  add(file).Append(bytes);
  if (!exists(old) || !keeps_old) return;
  std::string old_bytes(file_size(file), '\0');
  if (!std::ifstream(file, std::ios::binary).read(old_bytes.data(), std::ssize(old_bytes)))
    throw std::system_error(std::make_error_code(std::errc::io_error));
  add(file.string() + ".last-good").Append(old_bytes);
}

}  // namespace

StoredConfig::StoredConfig(const Options& options, const config::Config& running) {
  auto [loaded, problems] = config::LoadFile(options.config);
  good = loaded.has_value();
  config = std::move(loaded).value_or(running);
  RequireEditable(running);
  RequireEditable(config);
  mistakes = std::move(problems);
}

bool StoredConfig::HasRoomFor(const Options& options, const std::string& name,
                              const std::string& text) const {
  std::error_code ignored;
  const path file = options.config_folder() / name;
  return !exists(symlink_status(file, ignored)) ||
         config.files.contains({NamedFile::kTable, name}) ||
         (!equivalent(file, options.config, ignored) && HasText(file, text));
}

// The revision is made from the files' times and sizes. A hash of their text would give the
// password away to anyone who can guess it.
std::string RevisionOf(const Options& options, const config::Config& config) {
  std::string stamps = loading::StampOf(options.config).value_or("");
  for (const NamedFile& file : config.files) {
    if (file.use == NamedFile::kTable)
      stamps += loading::StampOf(options.config_folder() / file.name).value_or("");
  }
  return fmt::format("{:016x}", std::hash<std::string>()(stamps));
}

void RequireEditable(const config::Config& config) {
  if (config.api.editable) return;
  Refuse(ErrorCode::kFailedPrecondition,
         "the configuration does not have 'api: {{editable: true}}'");
}

void CheckTableName(const std::string& name) {
  CheckFileName(name);
  CheckFileName(name + ".last-good");
  constexpr auto kExtensions =
      std::to_array<std::string_view>({".csv", ".json", ".xml", ".xmodel"});
  if (std::ranges::count(kExtensions, library::ExtensionOf(name)) == 0)
    Refuse("the table {} must end in .csv, .json, .xml or .xmodel", Quote(name));
}

v1::GetConfigResponse ReadConfigFile(const Options& options, const config::Config& running) try {
  const StoredConfig stored(options, running);
  v1::GetConfigResponse response;
  response.set_revision(RevisionOf(options, stored.config));
  const std::string original = ReadTextFile(options.config);
  if (!stored.good && MayShowPassword(original, stored.mistakes))
    Refuse("it has a mistake, and may have a password that cannot be hidden");
  response.set_text(config::WithPassword(original, config::kHiddenPassword));
  if (!IsMultilineText(response.text())) Refuse("it is in an older encoding, so save it as UTF-8");

  if (!options.simulate) {
    for (const std::string& label : hal::ListGpioLabels())
      response.add_gpio_chips(Escape(label, 255));
  }

  std::size_t room = kMaxFileBytes;
  for (const auto& [use, name] : stored.config.files) {
    try {
      if (use != NamedFile::kTable) continue;
      CheckTableName(name);
      std::string text = ReadTextFile(options.config_folder() / name, room);
      if (!IsMultilineText(text)) continue;
      room -= std::min(text.size(), room);
      v1::ConfigTable& table = *response.add_tables();
      table.set_name(name);
      table.set_text(std::move(text));
    } catch (const std::invalid_argument&) {
      // A table that is too large, or that lies elsewhere, can be edited only on the host.
      continue;
    }
  }
  return response;
} catch (const std::invalid_argument& refusal) {
  Refuse(ErrorCode::kFailedPrecondition, "the configuration must first be mended on the host: {}",
         refusal.what());
}

ConfigEdit::ConfigEdit(const Options& options, const StoredConfig& stored, const std::string& text,
                       const std::map<std::string, std::string>& tables)
    : options_(options), stored_(stored), tables_(tables) {
  try {
    Check(text);
  } catch (const std::invalid_argument& refusal) {
    AddProblem(refusal.what());
  }
  if (!std::ranges::all_of(response_.problems(), &v1::ConfigProblem::warning)) config_.reset();
}

// The text is checked while its password is still hidden, so that no message can repeat the
// password.
void ConfigEdit::Check(const std::string& text) {
  const config::Config& before = stored_.config;
  for (const auto& [name, table] : tables_) {
    CheckTableName(name);
    if (!stored_.HasRoomFor(options_, name, table))
      Refuse("there already is a file {}; give the table another name", Quote(name));
  }
  config::NamedFiles files(options_.config_folder());
  files.Restrict(before.files, tables_);
  text_ = NormalizeText(text);
  auto [loaded, problems] =
      LoadText(text_, options_.simulate ? config::I2cSpeedProbe() : hal::KernelI2cSpeed, files);
  for (const config::Problem& problem : problems.stored())
    AddProblem(problem.message, problem.position.line,
               problem.severity == config::Severity::kWarning);
  if (!loaded) return;

  for (const auto& entry : tables_) {
    if (!loaded->files.contains({NamedFile::kTable, entry.first}))
      AddProblem("the configuration does not name the table " + Quote(entry.first));
  }
  if (!options_.listen.empty() && before.api.listen != loaded->api.listen)
    AddProblem(
        "the daemon was started with --listen, so an edit cannot add or remove 'api.listen'");
  const auto password = config::FindPassword(text_);
  const bool hidden = password == config::kHiddenPassword;
  for (const std::string& message : ForbiddenChanges(before, *loaded, password && !hidden))
    AddProblem(message);
  if (hidden && loaded->mqtt) {
    const auto old = StoredPassword(options_, stored_);
    if (!old)
      Refuse("there is no password that could be kept; give it in place of {}",
             config::kHiddenPassword);
    text_ = config::WithPassword(text_, *old);
    loaded->mqtt->password = *old;
  } else {
    // It must be possible to hide a new password when the file is next read.
    config::WithPassword(text_, config::kHiddenPassword);
  }
  if (text_.size() > kMaxFileBytes)
    Refuse("the file is larger than the limit of {} KiB", kMaxFileBytes / 1024);
  loaded->text = std::make_shared<std::string>(text_);
  config_ = std::move(loaded);
}

void ConfigEdit::AddProblem(const std::string& message, int line, bool warning) {
  v1::ConfigProblem& problem = *response_.add_problems();
  problem.set_line(static_cast<std::uint32_t>(line));
  problem.set_message(Escape(message, 1000));
  problem.set_warning(warning);
}

std::string ConfigEdit::Mistakes() const {
  std::string causes;
  for (const v1::ConfigProblem& problem : response_.problems()) {
    if (problem.warning()) continue;
    causes += causes.empty() ? "" : "; ";
    causes +=
        (problem.line() > 0 ? fmt::format("line {}: ", problem.line()) : "") + problem.message();
  }
  return Escape(causes, 1500);
}

void ConfigEdit::AddTo(FileTransaction& files) const {
  const path folder = options_.config_folder();
  for (const auto& [name, text] : tables_) Replace(files, folder / name, text, stored_.good);
  const auto has_login = [](const std::string& text) { return config::Masked(text) != text; };
  Replace(files, options_.config, text_, stored_.good,
          has_login(text_) || has_login(*stored_.config.text) ? std::filesystem::perms::others_all
                                                              : std::filesystem::perms::none);
  // An older copy of a table that has not changed would not fit the last good configuration.
  for (const auto& [use, name] : stored_.config.files) {
    if (stored_.good && use == NamedFile::kTable &&
        !tables_.contains(path(name).lexically_normal()))
      files.Remove(folder / (name + ".last-good"));
  }
}

}  // namespace dotlight::settings
