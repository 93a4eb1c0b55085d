(** * Extraction for the cross-check

    Numbers keep Coq's own representation, so this program shares neither the
    translator nor the machine arithmetic with the Rust one. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlString.
From Lamdiff Require Import Certificate.

Extraction "extracted.ml" find_claim.
