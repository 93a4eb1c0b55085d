;; Answers lamdiff's cases, one JSON line each. Edit `run` to test your own implementation.
;; Runs in Guile, and in Chez Scheme with command = ["scheme", "--script", "adapter.scm"].
(import (only (rnrs io ports) get-line flush-output-port call-with-string-output-port)
        (only (rnrs exceptions) guard raise)
        (only (rnrs base) let-values let*-values))

;; The value of the one expression in the string `source`.
(define (run source)
  (eval (read (open-input-string source)) (interaction-environment)))

(define (write-value value port)
  (cond ((boolean? value) (display (if value "true" "false") port))
        ((number? value) (display value port))
        ((procedure? value) (display "{\"fun\":null}" port))
        (else (display "[" port)
              (write (symbol->string (car value)) port)
              (for-each (lambda (field) (display "," port) (write-value field port)) (cdr value))
              (display "]" port))))

(define (write-error condition port)
  (define (plain char) (if (char<=? #\space char #\~) char #\space))
  (let ((text (call-with-string-output-port (lambda (sink) (display condition sink)))))
    (write (list->string (map plain (string->list text))) port)))

(define (outcome source)
  (define (member-named key write-json datum)
    (call-with-string-output-port (lambda (port) (display key port) (write-json datum port))))
  (guard (condition (#t (member-named "\"error\":" write-error condition)))
    (member-named "\"value\":" write-value (run source))))

;; Reads past the next `char`, and returns what came before it.
(define (read-until char port)
  (let loop ((seen '()))
    (let ((next (read-char port)))
      (if (char=? next char) (list->string (reverse seen)) (loop (cons next seen))))))

;; A case is {"id":7,"source":"..."}, and Scheme reads that string as JSON does.
(do ((line (get-line (current-input-port)) (get-line (current-input-port))))
    ((eof-object? line))
  (let* ((port (open-input-string line))
         (id (begin (read-until #\: port) (read-until #\, port)))
         (source (begin (read-until #\: port) (read port))))
    (display (string-append "{\"id\":" id "," (outcome source) "}\n"))
    (flush-output-port (current-output-port))))
