#include "server/settings/config_edit.h"

#include <algorithm>

#include "base/durable_file.h"
#include "config/edit_rules.h"
#include "config/yaml/load.h"
#include "config/yaml/password.h"
#include "hal/linux/linux_platform.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/file_types.h"
#include "server/loading/file_stamp.h"

namespace dotlight::settings {
namespace {

using config::NamedFile;
using std::filesystem::path;

constexpr int kMaxTables = 64;

path FolderOf(const Options& options) { return path(options.config).parent_path(); }

/// The configuration as it is on the disk, where an administrator may have changed it.
struct StoredConfig {
  StoredConfig(const Options& options, const config::Config& running) {
    auto loaded = config::LoadFile(options.config).config;
    good = loaded.has_value();
    config = std::move(loaded).value_or(running);
    RequireEditable(running);
    RequireEditable(config);
  }

  config::Config config;  ///< This is the running one if the file has a mistake.
  bool good = false;
};

// The revision is made from the files' times and sizes. A hash of their text would give the
// password away to anyone who can guess it.
std::string RevisionOf(const Options& options, const config::Config& config) {
  std::string stamps = loading::StampOf(options.config).value_or("");
  for (const NamedFile& file : config.files) {
    if (file.use == NamedFile::kTable)
      stamps += loading::StampOf(FolderOf(options) / file.name).value_or("");
  }
  return fmt::format("{:016x}", std::hash<std::string>()(stamps));
}

/// Returns whether a file holds just this text, so that replacing it loses nothing.
bool HasText(const path& file, const std::string& text) try {
  return !is_symlink(file) && ReadTextFile(file, text.size() * 4 + 4) == text;
} catch (const std::exception&) {
  return false;
}

}  // namespace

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
  // A password under a mistyped key would not be found.
  if (!stored.good && Lowercase(original).find("mqtt") != std::string::npos &&
      !config::FindPassword(original))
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
      std::string text = ReadTextFile(FolderOf(options) / name, room);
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

ConfigEdit::ConfigEdit(const Options& options, const config::Config& running,
                       const v1::SaveConfigRequest& request)
    : options_(options) {
  const StoredConfig stored(options, running);
  old_is_good_ = stored.good;
  old_files_ = stored.config.files;
  response_.set_revision(RevisionOf(options, stored.config));
  if (!request.revision().empty() && request.revision() != response_.revision())
    RefuseOutdatedEdit("the configuration");
  try {
    Check(stored.config, request);
  } catch (const std::invalid_argument& refusal) {
    AddProblem(refusal.what());
  }
  if (!std::ranges::all_of(response_.problems(), &v1::ConfigProblem::warning)) config_.reset();
  response_.set_raises_current(config_ && RaisesCurrent(running, *config_));
}

// The text is checked while its password is still hidden, so that no message can repeat the
// password.
void ConfigEdit::Check(const config::Config& before, const v1::SaveConfigRequest& request) {
  if (request.tables_size() > kMaxTables) Refuse("an edit has at most {} tables", kMaxTables);
  for (const v1::ConfigTable& table : request.tables()) {
    CheckTableName(table.name());
    std::error_code ignored;
    const path file = FolderOf(options_) / table.name();
    if (exists(symlink_status(file, ignored)) &&
        !before.files.contains({NamedFile::kTable, table.name()}) &&
        (equivalent(file, options_.config, ignored) || !HasText(file, table.text())))
      Refuse("there already is a file {}; give the table another name", Quote(table.name()));
    tables_[table.name()] = table.text();
  }
  config::NamedFiles files(FolderOf(options_));
  files.Restrict(before.files, tables_);
  text_ = NormalizeText(request.text());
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
    const auto old = config::FindPassword(ReadTextFile(options_.config));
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
  config_ = std::move(loaded);
}

void ConfigEdit::AddProblem(const std::string& message, int line, bool warning) {
  v1::ConfigProblem& problem = *response_.add_problems();
  problem.set_line(static_cast<std::uint32_t>(line));
  problem.set_message(Escape(message, 1000));
  problem.set_warning(warning);
}

config::Config ConfigEdit::Config() const {
  if (config_) return *config_;
  std::string causes;
  for (const v1::ConfigProblem& problem : response_.problems()) {
    if (problem.warning()) continue;
    causes += causes.empty() ? "" : "; ";
    causes +=
        (problem.line() > 0 ? fmt::format("line {}: ", problem.line()) : "") + problem.message();
  }
  Refuse("nothing is saved: {}", Escape(causes, 1500));
}

// The configuration comes last, so that it never names a table that is not there.
std::string ConfigEdit::Write() const try {
  std::vector<FileContent> files;
  files.reserve(tables_.size() + 1);
  for (const auto& [name, text] : tables_) files.push_back({FolderOf(options_) / name, text});
  files.push_back({options_.config, text_});
  ReplaceTogether(files, old_is_good_ ? ".last-good" : "");
  // An older copy of a table that has not changed would not fit the last good configuration.
  for (const auto& [use, name] : old_files_) {
    if (std::error_code ignored;
        old_is_good_ && use == NamedFile::kTable && !tables_.contains(name))
      remove(FolderOf(options_) / (name + ".last-good"), ignored);
  }
  return RevisionOf(options_, Config());
} catch (const std::system_error& error) {
  Refuse(ErrorCode::kInternal,
         "the configuration cannot be saved, so the old one keeps running: {}",
         error.code().message());
}

}  // namespace dotlight::settings
