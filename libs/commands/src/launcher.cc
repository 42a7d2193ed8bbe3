#include "sonde/commands/launcher.h"

#include "command_evaluator.h"
#include "program.h"

namespace sonde::commands {
namespace {

class LocalLauncher final : public study::Launcher {
 public:
  std::vector<std::string> Check(const study::Command& command) const override {
    if (command.protocol == study::Protocol::kTemplate) return CheckTemplates(command);
    CheckProgram(command.arguments.at(0), command.folder);
    return {};
  }

  std::unique_ptr<study::Evaluator> Start(const study::Command& command,
                                          const study::Supervision& supervision) const override {
    switch (command.protocol) {
      case study::Protocol::kStream:
        return MakeStreamEvaluator(command, supervision);
      case study::Protocol::kNomad:
        return MakeNomadEvaluator(command, supervision);
      case study::Protocol::kTemplate:
        return MakeTemplateEvaluator(command, supervision);
      case study::Protocol::kJson:
        break;
    }
    return MakeJsonEvaluator(command, supervision);
  }
};

}  // namespace

std::shared_ptr<const study::Launcher> ProcessLauncher() { return std::make_shared<LocalLauncher>(); }

}  // namespace sonde::commands
