#include <fmt/format.h>
#include <gtest/gtest.h>

#include "scratch_study.h"
#include "support/errors.h"

namespace sonde::study {
namespace {

double NumberIn(const Trial& trial, const std::string& name) { return FindValue(trial, name)->number(); }

// `latin1` has one byte for each character.
std::string Utf16(std::string_view latin1, bool is_big_endian) {
  std::string bytes;
  for (const char c : latin1) bytes += is_big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Tell, PointsOutAColumnThatMayHaveBeenRenamed) {
  const auto remarks = [](const std::string& table) {
    const ScratchStudy study(R"({"name": "x", "min": -9, "max": 9})");
    study.Tell("trial,state,x,y\n1,pending,2,\n");
    return study.Tell(table).remarks;
  };
  using ::testing::ElementsAre, ::testing::HasSubstr;
  EXPECT_THAT(remarks("trial,length,y\n1,3,7\n"), ElementsAre(HasSubstr("no column for 'x'")));
  EXPECT_THAT(remarks("Trial #,x,y\n1,3,7\n"), ElementsAre(HasSubstr("Only a column named 'trial'")));
  EXPECT_THAT(remarks("trial,x,y,note\n1,2,7,fine\n"), ElementsAre());
}

std::string RefusalOf(const ScratchStudy& study, const std::string& table) {
  try {
    study.Tell(table);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Tell, NamesSeveralRowsThatCannotBeRead) {
  using ::testing::AllOf, ::testing::EndsWith, ::testing::HasSubstr, ::testing::Not;
  const ScratchStudy study(kOneReal);
  EXPECT_THAT(RefusalOf(study, "x,y\n0.1,1\n0.2,<3\n0.3,2\n0.4,lots\n0.5,4\n"),
              AllOf(HasSubstr("row 3, column 'y'"), HasSubstr("row 5, column 'y'"), Not(HasSubstr("row 4")),
                    Not(HasSubstr("and more"))));
  EXPECT_THAT(RefusalOf(study, "x,y\n0.1,1\n0.2,lots\n"), Not(HasSubstr("Other rows")));

  std::string many = "x,y\n";
  for (int i = 0; i < 20; ++i) many += "0.5,lots\n";
  EXPECT_THAT(RefusalOf(study, many),
              AllOf(HasSubstr("row 7,"), Not(HasSubstr("row 8,")), EndsWith("and more")));
  EXPECT_THAT(study.Trials(), ::testing::IsEmpty());
}

TEST(Tell, SaysHowToWriteTheChoiceNull) {
  using ::testing::HasSubstr, ::testing::Not;
  const ScratchStudy study(
      R"({"name": "depth", "values": [3, null]}, {"name": "salt", "values": ["a", "b"]})");
  EXPECT_THAT(RefusalOf(study, "depth,salt,y\n,a,1\n"), HasSubstr("write null or None"));
  EXPECT_THAT(RefusalOf(study, "depth,salt,y\n3,,1\n"), Not(HasSubstr("write null")));
  EXPECT_EQ(RefusalOf(study, "depth,salt,y\nNone,a,1\nnull,b,2\n"), "accepted");
}

TEST(Tell, GivesTheSameStudyFromEveryFormOfATable) {
  const auto told = [](const std::string& table) {
    const ScratchStudy study(
        R"({"name": "x", "min": -9, "max": 9}, {"name": "n", "min": 1, "max": 9, "integer": true},
                                {"name": "base", "values": ["café", "a b"]})");
    study.Tell(table);
    std::vector<Trial> trials = study.Trials();
    for (Trial& trial : trials) trial.notes.clear();
    return trials;
  };
  const std::string clean = "x,n,base,y\n-1.5,3,café,0.001\n2,5,a b,7\n";
  const std::string latin1 = "x,n,base,y\r\n-1.5,3,caf\xE9,0.001\r\n2,5,a b,7\r\n";
  const std::vector<Trial> expected = told(clean);
  ASSERT_EQ(expected.size(), 2);
  EXPECT_EQ(expected[0].variables, (Values{{"x", -1.5}, {"n", 3.0}, {"base", "café"}}));
  for (const std::string& table : std::vector<std::string>{
           "x;n;base;y\n-1.5;3;café;0.001\n2;5;a b;7\n",
           "x\tn\tbase\ty\n-1,5\t3\tcafé\t0,001\n2\t5\ta b\t7\n",
           "x;n;base;y\n-1,5;3;café;0,001\n2;5;a b;7\n", "x,n,base,y\n\"-1,5\",3,café,\"0,001\"\n2,5,a b,7\n",
           "\xEF\xBB\xBF" + clean, latin1, "\xFF\xFE" + Utf16(latin1, false),
           "\xFE\xFF" + Utf16(latin1, true), Utf16(latin1, false), "x,n,base,y\r-1.5,3,café,0.001\r2,5,a b,7",
           "\"x\",\"n\",\"base\",\"y\"\n\"-1.5\",\"3\",\"café\",\"0.001\"\n\"2\",\"5\",\"a b\",\"7\"\n",
           "Results, March; second try\n\n" + clean, "sep=,\n" + clean, "\n,,,\n" + clean + ",,,\n\n",
           "X,N,Base,Y\n-1.5,3,CAFÉ,0.001\n2,5,A B,7\n",
           " x , n ,\u00A0base, y\n -1.5 , 3, \"café\" ,0.001 \n2,5,a\u00A0b,7\n",
           "y,note,base,,n,x,\n0.001,\"two\nlines\",café,,3,-1.5,\n7,,a b,,5,2,\n",
           "x,n,base,y\n−1.5,3.0,café,1E-3\n+2,+5,a b,7.\n",
           "x,n,base,y\n-1.5,3,café,0.001\nx,n,base,y\n2,5,a b,7\n"}) {
    EXPECT_TRUE(told(table) == expected) << table;
  }
}

TEST(Tell, IsAllOrNothing) {
  const ScratchStudy study(kOneReal + R"(, {"name": "n", "min": 1, "max": 9, "integer": true},
                           {"name": "s", "values": ["water"]})",
                           R"(, "constraints": [{"output": "c", "max": 1}])");
  for (const auto& [row, message] : {std::pair{",0.5,2,water,high,1", "t.csv, row 3, column 'y'"},
                                     {",0.5,2.5,water,1,1", "whole number"},
                                     {",,2,water,1,1", "column 'x': expected a value"},
                                     {",inf,2,water,1,1", "finite"},
                                     {"9,0.5,2,water,1,1", "no trial 9"},
                                     {"1.5,0.5,2,water,1,1", "the number of a trial"}}) {
    EXPECT_REFUSED(study.Tell(std::string("trial,x,n,s,y,c\n,0.1,1,water,1,1\n") + row), message);
  }
  EXPECT_TRUE(study.Trials().empty());
}

TEST(Tell, AnswersTrialsByTheirNumber) {
  const ScratchStudy study(kOneReal);
  const std::vector<Trial> asked = study.Open().Ask(5);
  study.Open().Cancel({5});
  const std::string table = fmt::format("trial,x,y\n1,{:.8f},1\n2,0.015625,2\n3,{:.2f},\n4,,NaN\n5,,5\n",
                                        NumberIn(asked[0], "x"), NumberIn(asked[2], "x"));
  study.Tell(table);
  const std::vector<Trial> trials = study.Trials();
  EXPECT_EQ(trials[0].variables, asked[0].variables);
  EXPECT_EQ(NumberIn(trials[1], "x"), 0.015625);
  EXPECT_TRUE(trials[2] == asked[2]);
  EXPECT_EQ(trials[3].state, State::kFailed);
  EXPECT_EQ(trials[4].state, State::kDone);

  EXPECT_EQ(study.Tell(table).unchanged, 4);
  EXPECT_TRUE(study.Trials() == trials);
  EXPECT_REFUSED(study.Tell("trial,y\n1,1.04\n"), "trial 1 already has y = 1, not 1.04; use --overwrite");
  EXPECT_REFUSED(study.Tell("trial,y\n4,1\n"), "has already failed");
  EXPECT_REFUSED(study.Tell("trial,y\n3,1\n3,2\n", true), "in an earlier row");
  EXPECT_EQ(study.Tell("trial,y\n1,1.04\n4,3\n", true).revised, 2);
  EXPECT_EQ(study.History().observed(), 4);
}

TEST(Tell, KnowsACandidateByItsRoundedValuesOrItsId) {
  const ScratchStudy study(R"("x")", R"(, "candidates": "c.csv")");
  study.Write("c.csv", "id,x\n007,0.123456\n008,0.654321\n");
  const Trial asked = study.Open().Ask(1)[0];
  study.Tell(fmt::format("trial,id,x,y\n1,7,{:.1f},1\n", NumberIn(asked, "x")));
  study.Tell("ID,y\n008,2\n");
  const std::vector<Trial> trials = study.Trials();
  EXPECT_EQ(trials[0].variables, asked.variables);
  EXPECT_EQ(trials[0].notes, asked.notes);
  EXPECT_EQ(NumberIn(trials[1], "x"), 0.654321);
  EXPECT_REFUSED(study.Tell("id,y\n009,2\n"), "'009' is not among the candidates");
}

TEST(Tell, TakesSequencesThatTheCandidatesLack) {
  const ScratchStudy study(R"("s")", R"(, "candidates": "c.csv", "initial_points": 1)");
  study.Write("c.csv", "s\nAA\nAC\nCA\n");
  study.Tell("s,y\nWW,1\nCC,2\naa,3\n");
  EXPECT_EQ(study.Open().Ask(5).size(), 2);
  EXPECT_EQ(study.Open().Predict({{{"s", "YA"}}}).size(), 1);
  EXPECT_REFUSED(study.Tell("s,y\nAAA,1\n"), "sequence of 2 letters");
}

TEST(Edits, KeepTheDataWhereItCanFollow) {
  const ScratchStudy study(kOneReal + R"(, {"name": "c", "values": ["a", "b"]})");
  study.Tell("x,c,y,time\n0.9,a,1,5\n0.2,b,2,6\n");
  study.Pose(R"({"name": "c", "values": ["new", "b", "a"]}, {"name": "x", "min": 0, "max": 0.5})",
             R"(, "constraints": [{"output": "time", "max": 9}])");
  const search::History history = study.History();
  EXPECT_EQ(history.points, (Matrix{{2, 0.9}, {1, 0.2}}));
  EXPECT_EQ(history.outputs, (Matrix{{1, 5}, {2, 6}}));
  for (const Trial& trial : study.Open().Ask(8)) EXPECT_LE(NumberIn(trial, "x"), 0.5);
}

TEST(Edits, KeepTheDataOfALabelThatIsRemovedOrUnknown) {
  const ScratchStudy study(R"({"name": "c", "values": ["water", "oil", "air"]})");
  study.Tell("c,y\nwater,1\noil,0\n");
  study.Pose(R"({"name": "c", "values": ["water", "air"]})");
  EXPECT_THAT(study.Tell("c,y\nwatr,-1\n").remarks,
              ::testing::Contains(::testing::HasSubstr("did you mean 'water'")));
  EXPECT_EQ(study.History().observed(), 3);
  EXPECT_EQ(study.Open().CurrentResult().best->trial, 1);
  EXPECT_EQ(study.Open().Ask(5).size(), 1);
}

TEST(Edits, AreRefusedWhereItCannot) {
  const std::string labels = R"(, {"name": "c", "values": ["a", "b"]})";
  const ScratchStudy study(kOneReal + labels);
  study.Tell("x,c,y\n0,a,1\n0.5,b,2\n");
  for (const auto& [variables, message] : std::vector<std::pair<std::string, std::string>>{
           {kOneReal, "varied 'c', which is no longer a variable"},
           {R"({"name": "x", "min": 1, "max": 2, "log": true})" + labels, "logarithmic"},
           {kOneReal + labels + R"(, {"name": "z", "min": 0, "max": 9})", "no value for 'z'"}}) {
    study.Pose(variables);
    EXPECT_REFUSED(study.Open().Ask(1), message);
  }
  study.Tell("trial,z,y\n1,3,1\n2,4,2\n");
  EXPECT_EQ(study.History().points.col(2), (Vector{{3, 4}}));
}

TEST(Limits, RefuseAtOnceATableThatCouldNotBeReadBack) {
  std::string variables = kOneReal;
  std::string table = "x,y";
  std::string row = "0,0";
  for (int j = 1; j < 200; ++j) {
    variables += fmt::format(R"(, {{"name": "x{}", "min": 0, "max": 1}})", j);
    table += fmt::format(",x{}", j);
    row += ",0";
  }
  const ScratchStudy study(variables);
  for (int i = 0; i < 68'293; ++i) table += "\n" + row;
  EXPECT_REFUSED(study.Tell(table), "68293 trials are beyond the limit of 68292");
  EXPECT_TRUE(study.Open().Trials().empty());
}

TEST(Limits, RefuseAModelButNoData) {
  const ScratchStudy study(kOneReal);
  std::string table = "x,y\n";
  for (int i = 0; i <= 100'000; ++i) table += fmt::format("{},{}\n", i / 1e5, std::abs(i - 77));
  study.Tell(table);
  EXPECT_REFUSED(study.Open().Ask(1), "100001 observations are beyond the limit of 100000");
  EXPECT_EQ(study.Open().CurrentResult().best->trial, 78);
  study.Pose(kOneReal, R"(, "method": "random")");
  EXPECT_EQ(study.Open().Ask(1).size(), 1);
}

}  // namespace
}  // namespace sonde::study
