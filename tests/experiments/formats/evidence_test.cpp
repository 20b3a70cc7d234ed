// A file is read on evidence of what it is. Without that, the message says what it may be.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/reading.hpp"

#include <random>

namespace tandem::experiments {
namespace {

using test::graph_in;
using test::graph_refusal;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

/// Each case is the bytes of a file, and a part of the message.
void expect_refused_as_graphs(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [bytes, cause] : cases)
    EXPECT_THAT(graph_refusal(bytes), HasSubstr(cause)) << bytes;
}

TEST(Evidence, OtherTextIsNoEdgeList) {
  expect_refused_as_graphs(
      {{"Not Found", "error page"},
       {"<center>Gone</center>\n<hr>nginx\n", "web page"},
       {"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "git lfs pull"},
       {"Please sign in first\nThen try it again\n", "more words follow"},
       {"name: roads\nlicense: none\n", "text or markup"},
       {"(0, 1)\n(1, 2)\n", "text or markup"},
       {"a pp b\nb pp c\nc pd a\n", "Cytoscape"},
       {"g1\tpd\tp1\ng2\tpd\tp2\ng2\tpd\tp3\n", "Cytoscape"},
       {"100 0 1\n120 1 2\n140 2 0\n160 2 3\n", "--columns 2,3"},
       {"2024-01-05,ann,x\n2024-01-06,bob,x\n", "dates"},
       {"0.5 0.25\n-1.5 2.75\n", "fractions"},
       {"1 0 1\n0 1 1\n1 1 0\n0 0 1\n", "two modes"},
       {"0 2 1 3 a\n2 0 1 1 b\n1 1 0 2 c\n3 1 2 0 d\n", "form a square"},
       {"Paths\nd;c;b;a;\n0;2;1,5;0;a\n0;1;0;0;b\n0;0;0;0;c\n0;0;0;0;d\n", "form a square"},
       {"0 5 7 a\n5 0 2 b\n7 2 0 c\n", "form a square"},
       {"1 1 0 a\n0 1 1 b\n1 0 1 c\n0 0 1 d\n", "same kind of numbers"},
       {"0 0 0.5 0\n0 1 0 0\n0 0 0 2.5\n1 0 0 0\n0 0 0 1\n", "two zeros"},
       {"0 1 1 2\n1 0 2 1\n", "edge-index"},
       {"oak 3\nelm 1\n", "table of vertices"},
       {"1 oak\n2 elm\n3 ash\n", "table of vertices"},
       {"id,friend,w\n1,2,7\n2,3,9\n", "does not say which columns"},
       {"day,who,whom\nmon,a,b\ntue,b,c\nmon,c,a\n", "does not say which columns"},
       {",e1,e2,e3\nann,1,0,1\nbob,0,1,0\ncy,1,1,1\n", "two modes"},
       {"from to\n1 1 2\n2 2 3\n3 3 1\n4 3 4\n", "--columns 2,3"},
       {"Id,Label\nn0,Oak\nn1,Elm\n", "does not say which columns"},
       {"node,degree\n0,3\n1,2\n", "does not say which columns"},
       {"when,who,whom\n7,0,1\n8,1,2\n", "--columns"},
       {"9 4\n0 1\n1 2\n2 0\n2 3\n", "the numbers of vertices and edges"},
       {"4 4\n0 1 2.5\n1 2 1.5\n2 0 1.5\n2 3 0.5\n", "the numbers of vertices and edges"},
       {"0 1 2\n1 2\n2 3\n", "adjacency list"},
       {"a;b;c\nb;c\nc;d\n", "adjacency list"},
       {"SUID,name,shared name\n7,a (pd) b,a (pd) b\n", "Cytoscape"},
       {"WeightedAdjacencyGraph\n2\n1\n", "Ligra"},
       {"ExSG\n", "graph6"}});
}

TEST(Evidence, ALabelledMatrixWithTotalsOrRemarksIsNoEdgeList) {
  expect_refused_as_graphs(
      {{",a,b\na,0,1\nb,1,0\nTotal,1,1\n", "a 3×2 matrix"},
       {",a,b,c\na,0,1,2\nb,1,0,3\nc,4,0,0\nTotal,5,1,5\n", "a 4×3 matrix"},
       {"town,a,b,c\na,0,1,2\nb,1,0,3\nc,4,0,0\nTotal,5,1,5\n", "a 4×3 matrix"},
       {"town,a,b,c\na,0,1,2\nb,1,0,3\n", "a 2×3 matrix"},
       {",0,1,2\n0,0,1,2\n1,1,0,3\n2,4,0,0\nTotal,5,1,5\n", "a 4×3 matrix"},
       {",a,b,c\na,0,1,2\nb,1,0,3\nc,4,0,0\nd,0,7,0\ne,2,0,0\n", "a 5×3 matrix"},
       {",a,b,Remarks\na,0,1,new\nb,1,0,old\n", "the row of 'b' has 'old' among"},
       {",a,b,c,sum\na,,1,2,3\nb,1,,0,1\nc,4,0,,4\n", "has an empty cell"}});
  EXPECT_EQ(graph_in(",0,1\n0,5,6\n1,6,7\n2,7,5\n").pairs.size(), 3);
}

TEST(Evidence, TotalsOnBothSidesAreNoVertex) {
  const std::string bytes = "from,a,b,c,All\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nAll,2,1,1,4\n";
  EXPECT_THAT(graph_refusal(bytes), HasSubstr("'All', may be totals"));
  EXPECT_EQ(graph_in(bytes, "g", {.format = FileFormat::table}).vertices, 4);
  EXPECT_THAT(graph_in(",a,b,c,Summe\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSumme,2,1,1,4\n").warnings,
              ElementsAre(HasSubstr("sums of the others")));
  EXPECT_THAT(graph_in(",a,b,c,d\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nd,2,1,1,3\n").warnings,
              ElementsAre());
}

TEST(Evidence, AMatrixWithNumberedColumnsOrNoDiagonalIsNoEdgeList) {
  expect_refused_as_graphs(
      {{"1,2,3,note\n0,1,1,a\n1,0,1,b\n0,1,0,a\n", "numbers the columns"},
       {"0 1 2 3\n1 2 5 1\n2 1 1 1\n1 1 1 2\n1 1 2 1\n", "numbers the columns"},
       {"Ann,Bob,Cy,note\n1,4,3,\n4,1,7,hub\n3,7,1,hub\n", "does not say which columns"},
       {"- 0.5 0.25 new\n0.5 - 0.5 new\n0.25 0.5 - ok\n", "dashes"},
       {"c,b,a,\n0,1,-,a\n1,-,0,b\n-,0,0,c\n", "dashes"}});
  EXPECT_EQ(graph_in("1 2 3\n2 3 9\n3 1 8\n1 3 5\n").pairs.size(), 4);
}

TEST(Evidence, AnEmptyCellBetweenTabsIsNotClosedUp) {
  for (auto [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {",1,1,0,0\n1,,1,0,0\n1,1,,1,0\n0,0,1,,1\n0,0,0,1,\n", "cell 2 is empty"},
           {"1,2,5\n2,,7\n3,1,4\n2,3,1\n", "is not two vertices"},
           {"2,,7\r\n1,2,5\r\n3,1,4\r\n", "unlike the numbers below"},
           {"1,2,5\n3,1,4\n,2,7", "is not two vertices"},
           {",1,2,3,total\n1,0,7,7,14\n2,7,0,9,16\n3,7,9,0,16\n", "form a square"}}) {
    EXPECT_THAT(graph_refusal(bytes), HasSubstr(cause)) << bytes;
    std::ranges::replace(bytes, ',', '\t');
    EXPECT_THAT(graph_refusal(bytes), HasSubstr(cause)) << bytes;
  }
  for (const std::string bytes : {"1\t\t2\n2\t\t3\n", "# a\tb\tc\n1\t\t2\n2\t\t3\n",
                                  "1\t2\n\t2\t\t3\n", "1\t2\t5\tx\n2\t3\t\ty\n"})
    EXPECT_THAT(graph_in(bytes).pairs, ElementsAre(Pair(0, 1), Pair(1, 2))) << bytes;
}

TEST(Evidence, AShortListWithWeightsTimesAndKindsIsNoMatrix) {
  EXPECT_EQ(
      graph_in("0 1 0.5 90 road\n1 2 1.5 91 rail\n2 0 2.5 95 road\n2 3 0.5 99 rail\n").pairs.size(),
      4);
}

TEST(Evidence, IsFoundInOrdinaryListsOfAnyLengthAndMissedWhereTimesComeFirst) {
  std::mt19937 random(5);
  for (const unsigned vertices : {30, 300, 30'000}) {
    std::string sorted;
    std::string rated;
    std::string named;
    std::string timed;
    for (unsigned k = 0; k < 3 * vertices; ++k) {
      const auto any = [&](unsigned below) { return std::to_string(random() % below); };
      sorted += std::to_string(k / 3) + " " + any(vertices) + " " + any(100) + "\n";
      rated += "u" + any(vertices) + ",film" + any(vertices) + "," + any(5) + "\n";
      named += "v" + any(vertices) + " v" + any(vertices) + (k % 3 == 0 ? " road\n" : " rail\n");
      timed += std::to_string(1'000'000 + 7 * k) + " " + any(vertices) + " " + any(vertices) + "\n";
    }
    for (const std::string& bytes : {sorted, rated, named})
      EXPECT_EQ(graph_in(bytes).pairs.size(), 3 * vertices);
    EXPECT_THAT(graph_refusal(timed), HasSubstr("--columns 2,3"));
  }
}

TEST(Evidence, ColumnsSettleItByNameOrNumber) {
  const std::string bytes = "when,Who,whom\n7,a,b\n8,b,c\n";
  for (const char* columns : {"who,whom", "2,3", "Who, 3"}) {
    const Edges edges = graph_in(bytes, "g", {.columns = columns});
    EXPECT_THAT(edges.names, ElementsAre("a", "b", "c")) << columns;
    EXPECT_THAT(edges.pairs, ElementsAre(Pair(0, 1), Pair(1, 2)));
  }
  EXPECT_THAT(graph_in("source,target\n1,2\n", "g", {.columns = "2,1"}).pairs,
              ElementsAre(Pair(1, 0)));
  test::Folder folder;
  const std::string path = folder.file("g.csv", bytes);
  test::expect_refusal(test::tandem_with("run closure --columns who,why", {path}),
                       "no header has the columns");
  test::expect_refusal(test::tandem_with("run closure --columns 2,9", {path}),
                       "is not two vertices");
  test::expect_refusal(test::tandem_with("run closure --columns 0,1", {path}),
                       "--columns cannot be");
  test::expect_refusal(test::tandem_with("run matmul --columns 1,2", {path}), "is for edge lists");
  EXPECT_NE(test::json_of("run closure --columns 2,3", {path})["input"]["hash"],
            test::json_of("run closure --columns 3,2", {path})["input"]["hash"]);
}

TEST(Evidence, InfinityIsAWeightUnlessItStandsForNoEdge) {
  EXPECT_EQ(graph_in("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 inf\n2 1 NaN\n")
                .pairs.size(),
            2U);
  EXPECT_THAT(graph_in(",a,b\na,0,Inf\nb,0,0\n").pairs, ElementsAre(Pair(0, 1)));
  EXPECT_THAT(graph_in(",a,b\na,0,Inf\nb,4,0\n").pairs, ElementsAre(Pair(1, 0)));
}

TEST(Ucinet, HasOneGraphInEveryLayout) {
  for (const std::string bytes :
       {"dl n=3\nlabels:\na,b,c\ndata:\n0 1 1\n0 0 2\n0 0 0\n",
        "DL\nN = 3, DIAGONAL = ABSENT\nLABELS EMBEDDED\nDATA:\na b c\na 1 1\nb 0 1\nc 0 0\n",
        "DL N=3 FORMAT=EDGELIST1\nLABELS EMBEDDED:\nDATA:\na b\nA c 2.5\nb c\nc a 0\n",
        "dl n=3 format = nodelist1\nlabels:\n\"a\" b\nc\ndata:\n1 2 3\n2 3\n3\n"}) {
    const Edges edges = graph_in(bytes);
    EXPECT_THAT(edges.names, ElementsAre("a", "b", "c")) << bytes;
    EXPECT_THAT(edges.pairs, ElementsAre(Pair(0, 1), Pair(0, 2), Pair(1, 2))) << bytes;
  }
  EXPECT_THAT(graph_in("dl n=3 format=lowerhalf\ndata:\n0\n1 0\n0 1 0").pairs,
              ElementsAre(Pair(1, 0), Pair(2, 1)));
  EXPECT_THAT(graph_in("dl nr=2 nc=3 format=edgelist2\ndata:\n1 1\n2 3").pairs,
              ElementsAre(Pair(0, 2), Pair(1, 4)));
  EXPECT_THAT(graph_refusal("dl n=2\ndata:\n0 1\n1"), HasSubstr("ends early"));
  EXPECT_THAT(graph_refusal("dl n=1 nm=2\ndata:\n0\n1"), HasSubstr("several matrices"));
}

TEST(Sif, HasLoneVerticesSeveralTargetsAndBlanksBetweenTabs) {
  const Edges edges = graph_in("red oak\tpp\telm\tash\nfir\n", "g.sif");
  EXPECT_THAT(edges.names, ElementsAre("red oak", "elm", "ash", "fir"));
  EXPECT_THAT(edges.pairs, ElementsAre(Pair(0, 1), Pair(0, 2)));
  EXPECT_THAT(graph_refusal("a b\n", "g.sif"), HasSubstr("a relation"));
}

TEST(Graph6, ReadsArcsAndRefusesACutOrASecondGraph) {
  // The bits 011 001 000, in rows.
  EXPECT_THAT(graph_in("&BX?\n", "g.d6").pairs, ElementsAre(Pair(0, 1), Pair(0, 2), Pair(1, 2)));
  EXPECT_THAT(graph_refusal(">>graph6<<ExS\n"), HasSubstr("wrong length"));
  EXPECT_THAT(graph_refusal("A_\nA_\n", "g.g6"), HasSubstr("a second graph"));
}

TEST(Boeing, ReadsFieldsThatTouchAScaleAndASymmetry) {
  const std::string head =
      "A title\n 5 1 1 1 1\nRSA 2 2 3 0\n(3I1) (3I1) (1P,3D8.2) (2F4.1)\nF 1 0\n";
  EXPECT_EQ(test::matrix_in(head + "134\n122\n1.50D+00-2.5D+00    40.0\n 1.0 1.0\n"),
            (test::Rows{{1.5, -2.5}, {-2.5, 4}}));
  EXPECT_THAT(test::matrix_refusal(head + "134\n122\n"), HasSubstr("ends early"));
  EXPECT_THAT(test::matrix_refusal(head + "134\n123\n1. 2. 3.\n"), HasSubstr("lies outside"));
  EXPECT_THAT(graph_in("\n2 1 1 0\npua 2 2 1 0\n(3i2) (3i2)\n 1 1 2\n 1\n").pairs,
              ElementsAre(Pair(0, 1)));
  EXPECT_EQ(
      test::matrix_in("t\n3 1 1 1\ncua 1 1 1 0\n(2i2) (2i2) (2e9.2)\n 1 2\n 1\n 1.0e0 -2.0e0\n"),
      (test::Rows{{{1, -2}}}));
}

TEST(Xml, KeepsToItsDeclaredEncodingAndEntities) {
  const auto names = [](const std::string& prologue, const std::string& id) {
    return prologue + "<graphml><graph><node id='" + id + "'/></graph></graphml>";
  };
  EXPECT_THAT(
      graph_in(names("<?xml version='1.0' encoding='ISO-8859-2'?>", "\xA3\xF3\x64\xBC")).names,
      ElementsAre("Łódź"));
  EXPECT_THAT(graph_in(names("<!DOCTYPE g [<!ENTITY e '&#233;'>]>", "&e;&#x41;&amp;")).names,
              ElementsAre("éA&"));
  EXPECT_THAT(graph_refusal(names("<!DOCTYPE g SYSTEM 'g.dtd'>", "caf&eacute;")),
              HasSubstr("'eacute' is not declared"));
  EXPECT_THAT(graph_refusal(names("<?xml version='1.0' encoding='runes'?>", "a")),
              HasSubstr("declared encoding"));
}

TEST(OrdinaryFiles, AreNotRefused) {
  EXPECT_THAT(graph_in("\"V1\" \"V2\" \"V3\"\n\"1\" FALSE TRUE FALSE\n\"2\" FALSE FALSE "
                       "TRUE\n\"3\" FALSE FALSE FALSE\n")
                  .pairs,
              ElementsAre(Pair(0, 1), Pair(1, 2)));
  EXPECT_EQ(graph_in("0,1\noak,elm\nelm,ash\n").vertices, 3);
  for (const char* const bytes : {"V1\tV2\n1\t1.5\t2\n2\t3\t4\n", ",a,b\n10,1.5,2\n30,3,4\n",
                                  "Unnamed: 0,a,b\n10,1.5,2\n30,3,4\n"})
    EXPECT_EQ(test::matrix_in(bytes), (test::Rows{{1.5, 2}, {3, 4}})) << bytes;
  EXPECT_EQ(test::matrix_in("(1,2),(3, -4)\n"), (test::Rows{{{1, 2}, {3, -4}}}));
  EXPECT_THAT(test::matrix_refusal("\"(1,234)\",5\n"), HasSubstr("negative amount"));
  EXPECT_EQ(test::matrix_in("id,x,y\n0,1.5,2\n1,3,4\n"), (test::Rows{{1.5, 2}, {3, 4}}));
  EXPECT_EQ(test::matrix_in("%%MatrixMarket matrix coordinate pattern general\n% 1 2 1\n1 2\n"),
            (test::Rows{{0, 1}}));
  EXPECT_THAT(graph_in("*Vert 2\n*Arc\n1 2\n").pairs, ElementsAre(Pair(0, 1)));
  test::Folder folder;
  const std::string wrapped = folder.file("x", "10\\\n24\n");
  EXPECT_EQ(test::json_of("run intmul", {wrapped, wrapped})["result"]["bits"], 21);
}

}  // namespace
}  // namespace tandem::experiments
