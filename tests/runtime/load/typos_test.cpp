#include "loaded.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace takt::test {
namespace {

constexpr std::string_view correct_file = R"(TYPE
  Mode : (Off, Run);
  Point : STRUCT
    x : INT;
  END_STRUCT;
END_TYPE
FUNCTION Twice : INT
  VAR_INPUT
    n : INT;
  END_VAR
  Twice := n * 2;
END_FUNCTION
PROGRAM Main
  VAR
    i : INT := 1;
    table : ARRAY[1..3] OF INT;
    text : STRING := 'abc';
  END_VAR
  IF i > 0 THEN
    IF i = 2 THEN
      i := Twice(n := i);
    END_IF;
    table[i] := (i + 1);
  ELSIF i < 0 THEN
    RETURN;
  ELSE
    timer(IN := TRUE, PT := T#1s);
  END_IF;
  FOR i := 1 TO 3 DO
    CASE i OF
      1, 2: text := 'd';
      3..4: EXIT;
    END_CASE;
  END_FOR;
  WHILE i <> 9 DO
    REPEAT i := i - 1; UNTIL i <= 0 END_REPEAT;
  END_WHILE;
END_PROGRAM
PROGRAM Chart
  INITIAL_STEP Idle: END_STEP
  TRANSITION FROM Idle TO Busy := go; END_TRANSITION
  STEP Busy: Work(L, T#2s); END_STEP
  ACTION Work:
    LD a
    ANDN b
    ST c
  END_ACTION
END_PROGRAM
CONFIGURATION Plant
  RESOURCE Cpu ON PLC
    TASK Fast (INTERVAL := T#20ms, PRIORITY := 0);
    PROGRAM One WITH Fast : Main;
  END_RESOURCE
END_CONFIGURATION
)";

std::string messages_after(std::string_view right, std::string_view wrong) {
    std::string text{correct_file};
    text.replace(text.find(right), right.size(), wrong);
    return Loaded{text, "test.st"}.messages();
}

struct Typo {
    const char* right;
    const char* wrong;
    const char* message;
};

constexpr Typo typos[] = {
    {"n * 2;", "n * 2", "11:17: expected ';' | add ';' here"},
    {"n * 2;", "n * ;", "11:16: expected a value, but found ';'"},
    {"n * 2;", "n * 2；",
     "11:17: expected ';', but found '；' | this is a full-width character; "
     "write ';' instead"},
    {"Twice :=", "Twice =",
     "11:9: expected ':=', but found '=' | an assignment is written Name := value"},
    {"(i + 1)", "(i + 1", "23:23: expected ')', but found ';'"},
    {"i = 2", "i == 2", "20:10: expected 'THEN', but found '==' | write '=' instead"},
    {"i = 2", "i := 2", "20:10: expected 'THEN', but found ':=' | '=' compares, and ':=' assigns"},
    {"i > 0 THEN", "i > 0", "19:11: expected 'THEN' | add THEN"},
    {"i > 0 THEN", "i > 0 THNE", "19:12: unknown keyword 'THNE' | did you mean 'THEN'?"},
    {"IF i > 0", "IFF i > 0", "19:3: unknown keyword 'IFF' | did you mean 'IF'?"},
    {"ELSIF", "ELSEIF", "24:3: unknown keyword 'ELSEIF' | did you mean 'ELSIF'?"},
    {"ELSE\n", "ESLE\n", "26:3: unknown keyword 'ESLE' | did you mean 'ELSE'?"},
    {"END_IF", "END IF", "22:5: unknown keyword 'END IF' | did you mean 'END_IF'?"},
    {"    END_IF;", "", "20:5: this IF is never closed | add END_IF"},
    {"END_FOR", "END_WHILE",
     "34:3: 'END_WHILE' does not belong here | nothing that it could close is open"},
    {"T#1s", "1s", "27:29: '1s' is not a number | a duration is written T#1s"},
    {"TRUE, PT", "TRUE PT", "27:22: expected ',' or ')', but found 'PT'"},
    {"TO 3", "TOO 3", "29:14: unknown keyword 'TOO' | did you mean 'TO'?"},
    {"'d';", "'d;",
     "31:21: this string is never closed | a string ends on its line; write a quote inside it as "
     "$'"},
    {"RETURN", "RETRUN", "25:5: unknown keyword 'RETRUN' | did you mean 'RETURN'?"},
    {"RETURN", "(* RETURN", "25:5: this comment is never closed"},
    {"RETURN", "__NOW()",
     "25:5: the name '__NOW' is reserved | names that start with '__' are the compiler's"},
    {"n : INT", "n INT",
     "9:7: expected ':', but found 'INT' | a declaration is written Name : TYPE;"},
    {"INT := 1", "INT = 1",
     "15:13: expected ':=', but found '=' | an initial value is written Name : TYPE := value;"},
    {"Off, Run", "Off Run", "2:15: expected ',', but found 'Run'"},
    {"VAR_INPUT", "VAR_IMPUT", "8:3: unknown keyword 'VAR_IMPUT' | did you mean 'VAR_INPUT'?"},
    {"  END_VAR\n  Twice", "\n  Twice", "9:13: expected 'END_VAR' | add END_VAR"},
    {"END_FUNCTION", "", "7:1: this FUNCTION is never closed | add END_FUNCTION"},
    {"TO Busy", "TO Bussy", "41:27: unknown step 'Bussy' | did you mean 'Busy'?"},
    {"L, T#2s", "L", "42:14: the qualifier L needs a duration | add one, such as T#2s"},
    {"ANDN b", "ANDN", "45:9: expected an operand for ANDN"},
    {"WITH Fast", "WITH Fats", "52:22: unknown task 'Fats' | did you mean 'Fast'?"},
};

TEST(Typo, GivesOneErrorWithItsPlaceAndAHint) {
    ASSERT_EQ(Loaded(correct_file, "test.st").messages(), "");
    for (const auto& [right, wrong, message] : typos) {
        EXPECT_EQ(messages_after(right, wrong), message);
    }
}

/// Drops each letter of each keyword in turn.
TEST(Typo, InAnyKeywordGivesOneErrorOnItsLine) {
    std::istringstream words{
        "TYPE STRUCT END_STRUCT END_TYPE FUNCTION VAR_INPUT END_VAR END_FUNCTION PROGRAM ARRAY "
        "THEN "
        "END_IF ELSIF RETURN FOR CASE EXIT END_CASE END_FOR WHILE REPEAT UNTIL END_REPEAT "
        "END_WHILE "
        "END_PROGRAM INITIAL_STEP END_STEP TRANSITION FROM END_TRANSITION ACTION END_ACTION "
        "CONFIGURATION RESOURCE TASK INTERVAL WITH END_RESOURCE END_CONFIGURATION"};
    for (std::string word; words >> word;) {
        const auto line =
            1 + std::ranges::count(correct_file.substr(0, correct_file.find(word)), '\n');
        for (std::size_t letter = 0; letter < word.size(); ++letter) {
            const auto messages = messages_after(word, std::string{word}.erase(letter, 1));
            EXPECT_TRUE(messages.starts_with(std::to_string(line) + ":") &&
                        messages.find('\n') == std::string::npos)
                << word << " without letter " << letter << ":\n"
                << messages;
        }
    }
}

TEST(Typo, DoesNotHideTheNext) {
    const Loaded loaded{"PROGRAM P\nVAR a INT; b : ; END_VAR\na := ;\nIF ( THEN b := 1 1; END_IF\n"
                        "END_PROGRAM",
                        "test.st"};
    EXPECT_EQ(loaded.diagnostics.error_count(), 5) << loaded.messages();
    EXPECT_EQ(loaded.project.pous.at(0).variables.size(), 2);
}

TEST(Typo, OfAnyKindIsSurvivedAndPointsIntoTheFile) {
    std::mt19937 random{1};
    for (int round = 0; round < 300; ++round) {
        std::string text{correct_file};
        for (int cut = 0; cut <= round % 4; ++cut) {
            const auto piece = text.substr(random() % text.size(), random() % 12);
            text.replace(random() % text.size(), random() % 20, piece);
        }

        const Loaded loaded{text, "test.st"};
        for (const auto& error : loaded.diagnostics.all()) {
            EXPECT_TRUE(error.line >= 1 &&
                        error.line <= loaded.project.sources[0]->line_of(UINT32_MAX));
        }
    }
}

} // namespace
} // namespace takt::test
