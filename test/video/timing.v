// A timing generator that drives colour bars into a panel. Outputs change 3 ns after the clock's fall.
`timescale 1ns / 1ps

module timing #(
  parameter H_SYNC = 4, H_BACK = 6, H_ACTIVE = 240, H_FRONT = 5,
  parameter V_SYNC = 2, V_BACK = 3, V_ACTIVE = 320, V_FRONT = 4
) (
  input clk,
  input rst,
  output lcd_pclk,
  output reg lcd_hsync,
  output reg lcd_vsync,
  output reg lcd_de,
  output reg [5:0] lcd_r,
  output reg [5:0] lcd_g,
  output reg [5:0] lcd_b
);
  localparam H_FIRST = H_SYNC + H_BACK, H_TOTAL = H_FIRST + H_ACTIVE + H_FRONT;
  localparam V_FIRST = V_SYNC + V_BACK, V_TOTAL = V_FIRST + V_ACTIVE + V_FRONT;

  reg [9:0] x, y;
  wire visible = x >= H_FIRST && x < H_FIRST + H_ACTIVE && y >= V_FIRST && y < V_FIRST + V_ACTIVE;
  wire [2:0] bar = visible ? 7 - (x - H_FIRST) * 8 / H_ACTIVE : 0;

  assign lcd_pclk = ~clk;

  always @(posedge clk) begin
    x <= rst || x == H_TOTAL - 1 ? 0 : x + 1;
    if (rst) y <= V_TOTAL - 2;
    else if (x == H_TOTAL - 1) y <= y == V_TOTAL - 1 ? 0 : y + 1;
    lcd_hsync <= #3 rst || x >= H_SYNC;
    lcd_vsync <= #3 rst || y >= V_SYNC;
    lcd_de <= #3 !rst && visible;
    {lcd_g, lcd_r, lcd_b} <= #3 rst ? 0 : {{6{bar[2]}}, {6{bar[1]}}, {6{bar[0]}}};
  end
endmodule

module tb;
  parameter H_BACK = 6;

  reg clk = 0, rst = 1;
  wire pclk, hsync, vsync, de;
  wire [5:0] red, green, blue;
`ifdef BITS_ONLY
  // sigrok reads no vectors, so it gets a dump of one-bit wires.
  wire r5 = red[5], g5 = green[5], b5 = blue[5];
`endif

  timing #(.H_BACK(H_BACK)) dut (clk, rst, pclk, hsync, vsync, de, red, green, blue);

  always #100 clk = ~clk;

  initial begin
    $dumpfile("timing.vcd");
`ifdef BITS_ONLY
    $dumpvars(0, pclk, hsync, vsync, de, r5, g5, b5);
`else
    $dumpvars(0, tb);
`endif
    #1000 rst = 0;
    repeat (2) @(negedge vsync);
    #300_000 $finish;
  end
endmodule
