(** The values of the proved bounds, from which scripts/prove makes bounds.tsv. A row has a bound,
    its sizes, and its value on each machine of the heading above it. *)
From Coq Require Import Ascii String DecimalString.
From Tandem Require TransformValues.
From Tandem Require Import Statements.
Local Open Scope string_scope.
Local Open Scope list_scope.
Local Open Scope Z_scope.

Definition digits (x : Z) : string := NilZero.string_of_int (Z.to_int x).
Definition line (cells : list string) : string := String.concat (String (ascii_of_nat 9) "") cells.

(** A bound gets its sizes by their number in the list. *)
Definition rows {machine} (machines : list machine) (title : string) (instances : list (list Z))
    (bound : (nat -> nat) -> machine -> Z) : list string :=
  map (fun sizes =>
    let all := map Z.to_nat sizes in
    line (title :: String.concat " " (map digits sizes) ::
          map (fun x => digits (Z.max 0 (bound (fun k => nth k all O) x))) machines)) instances.

(** * The instances, from the smallest to those of real hardware *)

(** Their number t, and then the three sides of each. *)
Definition products := [[1; 1; 1; 1]; [1; 4; 4; 4]; [1; 37; 101; 53]; [1; 512; 512; 512];
  [1; 65536; 65536; 65536]; [2; 30; 200; 30; 64; 200; 17]; [3; 900; 1000; 80; 5; 1000; 7; 1; 9; 1]].
Definition of_products {T} (bound : nat -> (nat -> nat) -> (nat -> nat) -> (nat -> nat) -> T) x :=
  (bound (x 0) (fun r => x (3 * r + 1)) (fun r => x (3 * r + 2)) (fun r => x (3 * r + 3)))%nat.

Definition sides := [[1]; [2]; [7]; [100]; [512]; [65536]].
Definition in_rounds := [[1; 1]; [44; 6]; [100; 1]; [512; 3]; [65536; 16]].
Definition blocked := [[5; 8]; [44; 4]; [100; 7]; [512; 1]; [512; 16]; [512; 27]; [65536; 256]].
Definition pairs := [[1; 1]; [2; 9]; [1000; 37]; [8192; 8192]; [21846; 21846]].
Definition heads := [[1; 1; 1]; [100; 300; 1]; [256; 256; 4]; [256; 100; 16]; [4096; 4096; 64]].
Definition signals := [[1; 1]; [1; 2]; [3; 16]; [2; 100]; [1; 1024]].

(** * I/Os *)

Definition memories := [1; 2; 3; 4; 12; 21; 51; 100; 273; 768; 196608].

Definition ios : list string :=
  let rows := rows (map Z.to_nat memories) in
  let product_ios t p n q := product_ios (product_count t p n q) in
  let certificates := [[48; 64; 32; 16]; [9999; 1000003; 20000; 7001]]%Z in
  (line ("I/Os" :: "M" :: map digits memories)%string ::
   rows "input_and_output" [[0; 0]; [32; 16]]%Z (fun x _ => Z.of_nat (x 0 + x 1)) ++
   rows "product" products (of_products product_ios) ++
   rows "product_in_blocks_of_16" products (fun x M => over (of_products product_ios x M) 16) ++
   rows "squaring" in_rounds (fun x => squaring_ios (x 0) (x 1)) ++
   rows "elimination" sides (fun x => elimination_ios (elimination_count (x 0)) (x 0)) ++
   rows "block_elimination" blocked
     (fun x => elimination_ios (block_elimination_count (x 0) (x 1)) (x 0)) ++
   rows "closure" blocked (fun x => closure_ios (x 0) (x 1)) ++
   rows "multiplication" pairs (fun x => multiplication_ios (x 0) (x 1)) ++
   rows "evaluation" pairs (fun x => evaluation_ios (x 0) (x 1)) ++
   rows "attention" heads (fun x => attention_ios (x 0) (x 1) (x 2)) ++
   rows "seidel" in_rounds (fun x => seidel_ios (x 0) (x 1)) ++
   rows "sketches" products (of_products sketch_ios) ++
   rows "certified" certificates (fun x => certified_ios (x 0) (x 1) (x 2) (x 3)) ++
   rows "certified_square" certificates (fun x => certified_square_ios (x 0) (x 1) (x 2) (x 3)) ++
   rows "transform" signals (fun x => TransformValues.transform_ios (x 0) (x 1)))%nat.

(** * Time

    The units have rates for a product below ½, between ½ and ¾, between ¾ and 1, and above 1. *)

Definition units : list tcu :=
  flat_map (fun accumulates =>
    map (fun '(s, l) => Build_tcu s l true accumulates) [(1, 0); (2, 1); (4, 28); (3, 40);
      (16, 100)] ++
    map (fun s => Build_tcu s 100 false accumulates) [1; 2; 16])%nat [false; true].

Definition heading (u : tcu) : string :=
  String.concat " " [if is_weak u then "weak" else "tall"; digits (side u * side u);
                     digits (latency u); if accumulates u then "accumulates" else "plain"]%string.

Definition steps : list string :=
  let rows := rows units in
  (line ("time" :: "TCU m latency unit" :: map heading units)%string ::
   rows "weak_memory" [[]] (fun _ u => Z.of_nat (weak_memory (side u))) ++
   rows "tall_memory" [[]] (fun _ u => Z.of_nat (tall_memory (side u))) ++
   rows "ios_per_unit_step" [[]] (fun _ => ios_per_unit_step) ++
   rows "transferred" [[48]; [4001]]%Z (fun x _ => transferred (x 0)) ++
   rows "direct" [[81356; 9680; 0]; [85184; 50000; 1936]; [1000; 3; 500]]%Z
     (fun x u => direct_time u (x 0) (x 1) (x 2)) ++
   rows "shared" [[1001; 900]; [85184; 1936]]%Z (fun x u => shared_time u (x 0) (x 1)) ++
   rows "scheme" [[200704; 0; 23040]; [1000; 100; 7]]%Z
     (fun x u => scheme_time u (x 0) (x 1) (if accumulates u then 0%Z else x 2)) ++
   rows "product" products (fun x u => of_products (product_time u) x) ++
   rows "sketches" products (fun x u => of_products (product_time u) x) ++
   rows "squaring" in_rounds (fun x u => squaring_time u (x 0) (x 1)) ++
   rows "elimination" sides (fun x u => elimination_time u (elimination_count (x 0)) (x 0)) ++
   rows "block_elimination" blocked
     (fun x u => elimination_time u (block_elimination_count (x 0) (x 1)) (x 0)) ++
   rows "closure" blocked (fun x u => closure_time u (x 0) (x 1)) ++
   rows "multiplication" pairs (fun x u => multiplication_time u (x 0) (x 1)) ++
   rows "seidel" in_rounds (fun x u => seidel_time u (x 0) (x 1)) ++
   rows "transform" signals (fun x u => TransformValues.transform_time u (x 0) (x 1)))%nat.

Set Printing Depth 100000.
Eval vm_compute in ios ++ steps.
