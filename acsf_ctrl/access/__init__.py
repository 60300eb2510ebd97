"""Remote parking against unauthorised use (5.6.1.2.8): challenge and response with AES-CMAC."""
