// Web serves the app. It holds no data and computes nothing: all work happens in the browser.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"quadrat/web"
)

func main() {
	log.SetFlags(0)
	address := flag.String("addr", cmp.Or(os.Getenv("ADDR"), "127.0.0.1:8000"), "the `address` to listen on")
	ancestors := flag.String("frame-ancestors", "", "the `origins`, separated by spaces, that may show the app in an iframe (default all)")
	flag.Parse()
	log.Fatal("quadrat-web: ", serve(*address, *ancestors))
}

func serve(address, ancestors string) error {
	app, err := web.NewServer(web.Built(), ancestors)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("%w. Choose another address, as in ADDR=127.0.0.1:8001", err)
	}
	log.Printf("Quadrat is at http://%s/", listener.Addr())
	server := &http.Server{Handler: app, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute}
	return server.Serve(listener)
}
