// A vertex's name is taken for nothing else, and is neither cut nor doubled.
#include "fixtures/reading.hpp"

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using test::graph_in;
using test::graph_refusal;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

TEST(Accents, ApartFromTheirLettersSpellTheSameName) {
  for (const auto& [joined, apart] :
       std::vector<std::pair<std::string, std::string>>{{"Zo\u00EB", "Zoe\u0308"},
                                                        {"Vi\u1EC7t", "Vie\u0323\u0302t"},
                                                        {"Vi\u1EC7t", "Vi\u00EA\u0323t"},
                                                        {"\u0439", "\u0438\u0306"},
                                                        {"\u304C", "\u304B\u3099"},
                                                        {"\uD55C", "\u1112\u1161\u11AB"}}) {
    for (const Edges& edges :
         {graph_in(fmt::format("a {}\n{} b\n", joined, apart)),
          graph_in(fmt::format("a pp {}\n{} pp b\n", joined, apart), "g.sif"),
          graph_in(fmt::format("digraph {{ a -> {}; {} -> b }}", joined, apart)),
          graph_in(fmt::format(",a,{},b\na,0,1,0\n{},0,0,1\nb,0,0,0\n", joined, apart))}) {
      EXPECT_THAT(edges.names, ElementsAre("a", joined, "b"));
      EXPECT_THAT(edges.format, HasSubstr("accents joined"));
    }
  }
  EXPECT_EQ(graph_in("Zoe Zo\u00EB\nZo\u00EB Zoe\u0301\n").vertices, 3);
  EXPECT_THAT(graph_in("a oak\noak\u200E a\n").warnings, ElementsAre(HasSubstr("look alike")));
}

TEST(Sif, MayStartWithVerticesThatAreNamedLikeTitles) {
  for (const char* const bytes :
       {"node1 pp node2\nnode2 pp node3\n", "source pp target\ntarget pd sink\n",
        "node1 type node2\nnode2 type x\n", "# made by hand\n\"red oak\" pp elm\nelm pp ash\n",
        "source\tinteraction\ttarget\na\tpp\tb\nb\tpp\tc\n"})
    EXPECT_THAT(graph_in(bytes, "g.sif").pairs, ElementsAre(Pair(0, 1), Pair(1, 2))) << bytes;
  EXPECT_EQ(graph_in("id1 pp id2\nid7 pd id8\n", "g.sif").vertices, 4);
  EXPECT_EQ(graph_in("node1 pp node2\n", "g.sif").vertices, 2);
  EXPECT_THAT(graph_in("gene1 interaction gene2\na pp b\n", "g.sif").warnings,
              ElementsAre(HasSubstr("--skip-lines 1")));

  for (const char* const first : {"#made by a tool\n", "TF mode gene\n"})
    EXPECT_THAT(graph_in(first + std::string("a pp b\n"), "g.sif").warnings,
                ElementsAre(HasSubstr("--skip-lines 1")));
  EXPECT_THAT(graph_in("a pd b\nb pp c\n", "g.sif").warnings, ElementsAre());
  EXPECT_EQ(graph_in("# a\tb\na pp b\n", "g.sif").vertices, 2);

  const std::string doubtful = "from how to\na pp b\n";
  EXPECT_THAT(graph_refusal(doubtful, "g.sif"), HasSubstr(":1: this row may be a header"));
  EXPECT_EQ(graph_in(doubtful, "g.sif", {.skip_lines = 0}).vertices, 4);
  EXPECT_EQ(graph_in(doubtful, "g.sif", {.format = FileFormat::edge_list}).vertices, 2);
}

TEST(EdgeList, AFirstEdgeThatIsNamedLikeAHeaderIsNotDropped) {
  for (const char* const bytes : {"node1 node2\nnode3 node14\n", "nodeA,nodeB\nnodeC,nodeD\n",
                                  "id1 id2 0.5\nid3 id4 1.5\n"}) {
    EXPECT_THAT(graph_refusal(bytes), HasSubstr("named like it")) << bytes;
    EXPECT_EQ(graph_in(bytes, "g", {.skip_lines = 0}).vertices, 4) << bytes;
  }
  EXPECT_EQ(graph_in("node1,node2,weight\nnode3,node4,1\n").vertices, 2);
}

TEST(EdgeList, ATupleIsOneVertexOrIsRefused) {
  for (const char* const bytes :
       {"(0, 0) (0, 1)\n", "(0,0),(0,1)\n", "a ('b', 1) {}\n", "x [1, 2]\n", "(0, 1)\n(1, 2)\n"}) {
    EXPECT_THAT(
        test::message_of<InputError>([&] { return graph_in(bytes, "g", {.columns = "1,2"}); }),
        HasSubstr("tuple"));
  }
  EXPECT_THAT(graph_refusal("(0, 0) pp (0, 1)\n", "g.sif"), HasSubstr("tuple"));
  for (const char* const bytes : {"(0, 0)\t(0, 1)\t{}\n", "\"(0, 0)\" \"(0, 1)\"\n"})
    EXPECT_THAT(graph_in(bytes).names, ElementsAre("(0, 0)", "(0, 1)")) << bytes;
  EXPECT_EQ(graph_in("from,to\n\":(\",\":)\"\n").vertices, 2);
}

TEST(Ucinet, AnEqualsSignPartsLabelsUnlessTheyNeedIt) {
  const std::string lists = "dl n=3 format=edgelist1\nlabels embedded\ndata:\n";
  const std::string ties = "\ndata:\n0 1 0\n0 0 1\n0 0 0\n";
  for (const auto& [bytes, first] : std::vector<std::pair<std::string, std::string>>{
           {"dl n=3\nlabels:\na=b = c" + ties, "a"},
           {"dl n=3\nlabels:\n\"k=1\"=b=c" + ties, "k=1"},
           {"dl n=3\nlabels:\nk=1,k=2,k=3" + ties, "k=1"},
           {"dl n=3\nlabels:\na=b\nc\nformat=edgelist1\ndata:\n1 2\n2 3\n", "a"},
           {lists + "a=b\nb=c\n", "a"},
           {lists + "k=1 k=2\nk=2 k=3\n", "k=1"}}) {
    const Edges edges = graph_in(bytes);
    EXPECT_THAT(edges.pairs, ElementsAre(Pair(0, 1), Pair(1, 2))) << bytes;
    EXPECT_EQ(edges.names.at(0), first);
  }
  EXPECT_THAT(graph_in("dl n=3 format=nodelist1\nlabels embedded\ndata:\nk=1 k=2\n").warnings,
              ElementsAre(HasSubstr("part of its label")));
  EXPECT_THAT(graph_in("dl n=3\nlabels embedded\ndata:\n a b c\na - 1 0\nb 0 - 1\nc 0 0 -\n").pairs,
              ElementsAre(Pair(0, 1), Pair(1, 2)));
  EXPECT_THAT(graph_refusal("dl n=3\nlabels:\na b\nformat=edgelist1\ndata:\n1 2\n"),
              HasSubstr("3 labels are declared and 2 found"));
}

TEST(AdjacencyTable, ADashOnItsDiagonalIsNoLoop) {
  for (const char* const bytes :
       {",a,b,c\na,-,1,0\nb,0,-,1\nc,0,0,-\n", "town;a;b;c\na;–;1,5;0\nb;0;–;2\nc;0;0;0\n",
        "  a  b  c\na --  1  0\nb  0 --  1\nc  0  0 --\n", "id,1,2,3\n1,—,7,0\n2,0,—,7\n3,0,0,—\n",
        "- 1 0\n0 - 1\n0 0 -\n"}) {
    const Edges edges = graph_in(bytes);
    EXPECT_THAT(edges.pairs, ElementsAre(Pair(0, 1), Pair(1, 2))) << bytes;
    EXPECT_THAT(edges.format, HasSubstr("dashes on the diagonal"));
  }
  EXPECT_THAT(graph_refusal(",a,b\na,-,-\nb,1,-\n"), HasSubstr(":2: '-' is read only on the"));
  EXPECT_THAT(test::matrix_refusal(",a,b\na,-,1\nb,1,-\n"), HasSubstr("write a number"));
  EXPECT_EQ(graph_in("1 2 5\n2 3 4\n3 1 -\n").pairs.size(), 3) << "a missing weight";
  EXPECT_THAT(test::message_of<InputError>([] {
                return graph_in("-,1,2\n1,-,1\n2,0,-\n", "g", {.format = FileFormat::table});
              }),
              HasSubstr("may number the columns"));
}

}  // namespace
}  // namespace tandem::experiments
