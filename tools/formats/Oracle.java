import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Properties;
import java.util.Scanner;

/** For each line of input, a file in hex, prints its names and values in hex, or "error". */
class Oracle {
    public static void main(String[] arguments) throws Exception {
        HexFormat hex = HexFormat.of();
        for (Scanner input = new Scanner(System.in); input.hasNextLine(); System.out.println()) {
            String text = new String(hex.parseHex(input.nextLine()), StandardCharsets.UTF_8);
            Properties properties = new Properties();
            try {
                properties.load(new java.io.StringReader(text));
            } catch (IllegalArgumentException malformed) {
                System.out.print("error");
                continue;
            }
            for (String name : properties.stringPropertyNames()) {
                byte[] value = properties.getProperty(name).getBytes(StandardCharsets.UTF_8);
                System.out.print(hex.formatHex(name.getBytes(StandardCharsets.UTF_8)));
                System.out.print("=" + hex.formatHex(value) + " ");
            }
        }
    }
}
