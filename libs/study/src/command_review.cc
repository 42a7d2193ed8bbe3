#include "command_review.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/internal/files.h"
#include "sonde/tables/internal/text.h"
#include "storage/stable_hash.h"

namespace sonde::study {
namespace {

std::string ChecksumOfFile(const std::filesystem::path& path) {
  return std::to_string(StableHash(ReadFile(path)));
}

// A simulator that never sees a variable would be optimised in vain.
void RemarkOnUnusedVariables(const Workspace& workspace, const std::vector<std::string>& unused) {
  const auto is_unused = [&](const std::string& name) { return std::ranges::count(unused, name) > 0; };
  // A candidate may be passed by its id instead.
  if (!std::ranges::all_of(workspace.problem().CarriedNames(), is_unused)) return;
  for (const std::string& name : workspace.problem().VariableNames()) {
    if (!is_unused(name)) continue;
    workspace.Remark(fmt::format(
        "no template or argument has {{{{{}}}}}, so the simulator does not get that variable", name));
  }
}

void RemarkOnEditedTemplates(Workspace& workspace) {
  const Command& command = workspace.problem().command;
  for (const std::string& path : command.templates) {
    std::string stored;
    workspace.store().Read([&](const Records& records) { stored = records.TemplateChecksum(path); });
    if (stored.empty() || stored == ChecksumOfFile(command.folder / path)) continue;
    const auto done = std::ranges::count(workspace.Trials(), State::kDone, &Trial::state);
    if (done == 0) return;
    workspace.Remark(fmt::format(
        "the template {} has been edited since the last run, and the model still learns from {} before "
        "that. If the edit changes the outputs, withdraw those with `sonde cancel --overwrite`, or start a "
        "new study",
        tables::Quoted(path), tables::Counted(done, "result")));
  }
}

}  // namespace

void ReviewCommand(Workspace& workspace) {
  RemarkOnUnusedVariables(workspace, workspace.LauncherFor("command").Check(workspace.problem().command));
  RemarkOnEditedTemplates(workspace);
}

void RememberTemplates(Workspace& workspace) {
  const Command& command = workspace.problem().command;
  for (const std::string& path : command.templates) {
    const std::string checksum = ChecksumOfFile(command.folder / path);
    bool is_known = false;
    workspace.store().Read(
        [&](const Records& records) { is_known = records.TemplateChecksum(path) == checksum; });
    if (!is_known)
      workspace.store().Write([&](Records& records) { records.SaveTemplateChecksum(path, checksum); });
  }
}

}  // namespace sonde::study
